"""The site's settings, kept away from the user's data folder and from any real queue."""

import atexit
import os
import shutil
import tempfile

os.environ["RAILRISK_DATA_DIR"] = _folder = tempfile.mkdtemp(prefix="railrisk-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)

from railrisk_site.settings import *  # noqa: E402, F403

CELERY_BROKER_URL, CELERY_BROKER_TRANSPORT = "memory://localhost", None
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # so that no test client lists every static file

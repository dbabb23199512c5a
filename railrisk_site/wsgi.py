import os

from django.core.wsgi import get_wsgi_application
from django.urls import reverse

from analysis.kinds import all_kinds

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "railrisk_site.settings")
application = get_wsgi_application()

# Loaded now, so that the first visitor does not wait for it.
reverse("home")
all_kinds()

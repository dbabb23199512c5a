import gc
import os
import sys

from django.core.wsgi import get_wsgi_application
from django.urls import reverse

from analysis.kinds import all_kinds

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "railrisk_site.settings")
application = get_wsgi_application()

# Loaded now, so that the first visitor does not wait for it.
reverse("home")
all_kinds()

# A save waits for the interpreter after each of its queries. While a dashboard renders, that would be 5 ms each time.
sys.setswitchinterval(0.001)
gc.freeze()  # so that no collection stalls a request by going through all that is loaded

"""The Celery app. `railrisk_site.apps` loads it in every process."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "railrisk_site.settings")

app = Celery("railrisk")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["railrisk_site", "decisions", "analysis", "elicitation"])
app.set_default()  # for every thread of the web server

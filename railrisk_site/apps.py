from importlib import import_module

from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "railrisk_site"

    def ready(self) -> None:
        import_module("railrisk_site.celery")

from datetime import timedelta

from django.db import connection
from django.db.models import F

from railrisk_site.models import Pulse
from railrisk_site.tasks import pulse


def test_health_and_the_pages_say_when_no_worker_is_alive(pages, client):
    pulse("short"), pulse("long")
    assert client.get("/healthz").json() == dict.fromkeys(("database", "queue", "worker", "simulation_worker"), True)
    assert "A worker is not running" not in pages.get("/").text
    Pulse.objects.filter(queue="short").update(at=F("at") - timedelta(minutes=1))
    assert (client.get("/healthz").status_code, client.get("/healthz").json()["worker"]) == (200, False)
    assert "A worker is not running" in pages.get("/").text


def test_the_database_tests_run_on_the_database_that_was_asked_for(db, request):
    assert connection.vendor == ("postgresql" if request.config.getoption("--postgres") else "sqlite")

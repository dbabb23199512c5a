"""The processes of a site. `railrisk serve` runs them all, and `railrisk run` one."""

import os
import sys

_CELERY = ("celery", "--quiet", "--app", "railrisk_site.celery")
_WORKER = (*_CELERY, "worker", "--loglevel=WARNING", "--without-gossip", "--without-mingle", "--without-heartbeat")
_WEB = ("gunicorn", "railrisk_site.wsgi", "--log-level=warning", "--threads=4", "--preload", "--timeout=120")
ROLES = {
    "web": (*_WEB, "--graceful-timeout=3", "--bind={bind}", "--workers={processes}"),
    "worker": (*_WORKER, "--queues=short", "--hostname=short", "--concurrency={processes}"),
    "simulator": (*_WORKER, "--queues=long", "--hostname=long", "--concurrency={processes}"),
    "scheduler": (*_CELERY, "beat", "--scheduler=celery.beat:Scheduler", "--loglevel=WARNING"),
}
NICENESS = {"worker": 15, "simulator": 19}  # an expert's save comes first


def command(role: str, processes: int = 2, bind: str = "") -> list[str]:
    return [sys.executable, "-P", "-m", *(word.format(processes=processes, bind=bind) for word in ROLES[role])]


def environment() -> dict[str, str]:
    # The cores are shared between processes, so no library should spread over all of them.
    return {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "C_FORCE_ROOT": "1", **os.environ}

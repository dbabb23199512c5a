"""Celery's entry points."""

from importlib import import_module
from typing import Any

from celery import shared_task
from celery.signals import worker_init

from analysis.kinds import all_kinds
from analysis.kinds.base import Chunked
from analysis.services import chunks, runner


@shared_task
def execute(run_id: int) -> None:
    runner.execute(run_id)


@shared_task
def simulate(run_id: int) -> None:
    chunks.simulate(run_id)


@shared_task
def recover() -> None:
    runner.recover()


@worker_init.connect
def warm_up(sender: Any, **_: Any) -> None:
    """Before the pool forks, so that its processes share these modules and no job waits for them."""
    queues = sender.app.amqp.queues.consume_from
    for kind in all_kinds().values():
        if ("long" if isinstance(kind.compute, Chunked) else "short") in queues:
            for module in kind.heavy_modules:
                import_module(module)

import os
import signal
import socket
import time
from argparse import ArgumentParser
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.management import call_command
from django.core.management.base import BaseCommand, CommandError
from django.db import OperationalError, connection

from analysis.models import Run
from railrisk_site.demo import describe_demo, load_demo
from railrisk_site.processes import Processes

DEMO_WAIT_SECONDS = 120


class Command(BaseCommand):
    help = "Migrates, then runs the web server, the Celery worker and its schedule until interrupted."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help="add the example studies and a manager, once")
        parser.add_argument("--port", type=int, default=8000, help="default 8000; 0 takes any free port")
        parser.add_argument(
            "--workers",
            type=int,
            default=min(os.cpu_count() or 1, 8),
            help="for simulations (default: one a core, up to 8)",
        )

    def handle(self, *args: Any, demo: bool, port: int, workers: int, **options: Any) -> None:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.default_int_handler)
        with suppress(KeyboardInterrupt), _reserve(port) as listener, Processes() as processes:
            try:
                call_command("migrate", verbosity=0)
            except OperationalError as error:
                raise CommandError(f"The database cannot be used: {error}") from None
            processes.start("worker")
            processes.start("simulator", workers)
            processes.start("scheduler")
            if demo:
                load_demo()
                _await_examples(processes)
            listener.listen(1024)
            processes.start("web", socket=listener.fileno())
            address = f"http://127.0.0.1:{listener.getsockname()[1]}"
            lines = [f"RailRisk is at {address}", *(describe_demo(settings.SITE_URL or address) if demo else [])]
            print(*lines, f"Data folder:   {settings.DATA_DIR}", "Ctrl-C stops it.", sep="\n", flush=True)
            connection.close()
            while True:
                _pause(processes)


def _reserve(port: int) -> socket.socket:
    """Bound first, so that a taken port is reported before anything starts."""
    listener = socket.socket()
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind(("127.0.0.1", port))
    except (OSError, OverflowError) as error:
        raise CommandError(f"Port {port} cannot be used ({error}). Choose another with --port.") from None
    return listener


def _await_examples(processes: Processes) -> None:
    uncomputed = Run.objects.filter(status__in=Run.OWED, analysis__study__is_example=True, analysis__current_run=None)
    if uncomputed.exists():
        print("Computing the examples…", flush=True)
    deadline = time.monotonic() + DEMO_WAIT_SECONDS
    while uncomputed.exists() and time.monotonic() < deadline:
        _pause(processes)


def _pause(processes: Processes) -> None:
    time.sleep(0.2)
    for name in processes.stopped():
        if not processes.revive(name):
            raise CommandError(f"The process “{name}” stopped, so the rest is stopped too. Its messages are above.")
        print(f"The process “{name}” stopped, and is started again.", flush=True)

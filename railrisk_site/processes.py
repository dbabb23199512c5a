"""The processes that make up a running site, started and stopped together."""

import os
import signal
import subprocess
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Self

import psutil

from railrisk_site import roles

GRACE_SECONDS = 5
SETTLED_SECONDS = 10  # a process that stops sooner than this would only stop again


class Processes:
    def __init__(self) -> None:
        self.running: dict[str, subprocess.Popen[bytes]] = {}
        self._restarts: dict[str, tuple[float, Callable[[], None]]] = {}

    def __enter__(self) -> Self:
        return self

    def start(self, name: str, processes: int = 2, socket: int | None = None) -> None:
        command, inherited = roles.command(name, processes, f"fd://{socket}"), [socket] if socket else []
        process = subprocess.Popen(command, env=roles.environment(), pass_fds=inherited, stdin=subprocess.DEVNULL)
        os.setpriority(os.PRIO_PROCESS, process.pid, os.getpriority(os.PRIO_PROCESS, 0) + roles.NICENESS.get(name, 0))
        self.running[name], again = process, partial(self.start, name, processes, socket)
        self._restarts[name] = time.monotonic() + SETTLED_SECONDS, again

    def revive(self, name: str) -> bool:
        """Starts a stopped process again, if it had been running well."""
        settled, again = self._restarts[name]
        if time.monotonic() < settled:
            return False
        again()
        return True

    def stopped(self) -> list[str]:
        return [name for name, process in self.running.items() if process.poll() is not None]

    def __exit__(self, *_: object) -> None:
        """A run that is cut short is still owed in the database, and the next start takes it up."""
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_IGN)
        family = [child for process in self.running.values() for child in _with_children(process.pid)]
        for process in self.running.values():
            process.terminate()
        deadline = time.monotonic() + GRACE_SECONDS
        while time.monotonic() < deadline and len(self.stopped()) < len(self.running):
            time.sleep(0.05)
        for member in family:
            with suppress(psutil.Error):
                member.kill()


def _with_children(pid: int) -> list[psutil.Process]:
    try:
        process = psutil.Process(pid)
        return [process, *process.children(recursive=True)]
    except psutil.Error:
        return []

"""The processes that make up a running site, started and stopped together."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Self

import psutil

GRACE_SECONDS = 5
SETTLED_SECONDS = 10  # a process that stops sooner than this would only stop again


class Processes:
    def __init__(self) -> None:
        self.running: dict[str, subprocess.Popen[bytes]] = {}
        self._restarts: dict[str, tuple[float, Callable[[], None]]] = {}

    def __enter__(self) -> Self:
        return self

    def start(self, name: str, module: str, *arguments: str, pass_fds: tuple[int, ...] = (), niceness: int = 0) -> None:
        # The cores are shared between processes, so no library should spread over all of them.
        environment = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "C_FORCE_ROOT": "1", **os.environ}
        command = [sys.executable, "-P", "-m", module, *arguments]
        self.running[name] = subprocess.Popen(command, env=environment, pass_fds=pass_fds, stdin=subprocess.DEVNULL)
        os.setpriority(os.PRIO_PROCESS, self.running[name].pid, os.getpriority(os.PRIO_PROCESS, 0) + niceness)
        again = partial(self.start, name, module, *arguments, pass_fds=pass_fds, niceness=niceness)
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

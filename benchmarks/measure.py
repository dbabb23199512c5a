"""Time and memory, as every benchmark takes them."""

import threading
import timeit
from collections.abc import Callable
from contextlib import suppress
from typing import Self
from urllib.request import Request, urlopen

import psutil

from tests.live import Site


def best_of(repeats: int, job: Callable[[], object]) -> float:
    return min(timeit.repeat(job, number=1, repeat=repeats))


class PeakMemory:
    """Samples the resident memory of a process and its descendants, in MB."""

    def __init__(self, pid: int, every: float = 0.05) -> None:
        self._every = every
        process = psutil.Process(pid)
        self._family = [process, *process.children(recursive=True)]
        self._first: dict[int, float] = {}
        self._most: dict[int, float] = {}
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._sample)

    def _sample(self) -> None:
        while not self._done.wait(self._every * bool(self._first)):
            for process in self._family:
                with suppress(psutil.Error):
                    now = process.memory_info().rss / 1e6
                    self._most[process.pid] = max(now, self._most.get(process.pid, 0))
                    self._first.setdefault(process.pid, now)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()

    @property
    def peak(self) -> float:
        return max(self._most.values())

    @property
    def growth(self) -> float:
        return max(self._most[pid] - first for pid, first in self._first.items())


def signed_in(site: Site) -> Callable[[str], str]:
    """Reads pages as the manager `demo`."""
    script = (
        "from django.test import Client; (c := Client()).force_login(User.objects.get()); print(c.session.session_key)"
    )
    cookie = {"Cookie": f"sessionid={site.railrisk('shell', '-c', script).split()[-1]}"}
    return lambda path: urlopen(Request(site.url + path, headers=cookie), timeout=60).read().decode()

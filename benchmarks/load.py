"""200 experts save while 10 managers read dashboards and a simulation runs, on both set-ups."""

import random
import statistics
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks.measure import signed_in
from tests.live import Site, wait_for
from tests.stack import Stack
from tests.support import CASES, json_of

EXPERTS, MANAGERS, SECONDS, PAUSE = 200, 10, 40, 2


def measure(name: str, site: Site) -> None:
    token, read = site.token(), signed_in(site)
    for _ in range(EXPERTS):
        site.call(token, "experts/", {"study": 1})
    invitations = site.call(token, "invitations/?study=1&page_size=1000")["results"][-EXPERTS:]
    links = [each["link"].split("/")[-2] for each in invitations]
    questions = [each["id"] for each in site.call(links[0], "respond/")["questions"]]
    wait_for(lambda: not any(site.call(token, f"runs/?status={s}")["count"] for s in ("queued", "running")), 180, 0.5)
    model = json_of(CASES / "track" / "rail-breaks.json") | {"histories": 5_000_000}
    rails = site.call(token, "analyses/", {"study": 1, "kind": "rail-breaks", "name": "Rails", "model": model})["id"]
    simulation = site.call(token, f"analyses/{rails}/runs/", {})["id"]
    wait_for(lambda: site.call(token, f"runs/{simulation}/")["progress"] > 0, 120, 0.5)
    start = time.monotonic() + 1

    def on_time(due: float) -> None:
        time.sleep(max(0, due - time.monotonic()))

    def expert(n: int) -> tuple[list[float], dict[int, str]]:
        """A save is timed from when it was due, so that a slow site cannot thin out its own load."""
        rng, waits, given = random.Random(n), [], {}
        first = start + rng.uniform(0, PAUSE)
        for k, question in enumerate(questions[: SECONDS // PAUSE]):
            on_time(due := first + k * PAUSE)
            given[question] = rng.choice(("L", "M", "H"))
            site.call(links[n], "respond/answers/", {"question": question, "value": given[question]})
            waits.append(time.monotonic() - due)
            if k == n // 2 < SECONDS // PAUSE:  # one submits each second, and so the tree is computed again and again
                site.call(links[n], "respond/submit/", {})
        return waits, given

    def manager(n: int) -> None:
        """As an open dashboard does: its status twice a second, and the whole page every five."""
        for k in range(2 * SECONDS):
            on_time(start + (k + n / MANAGERS) / 2)
            read("/analyses/1/status/" if (k + n) % 10 else "/analyses/1/")

    with ThreadPoolExecutor(EXPERTS + MANAGERS) as pool:
        readers, saves = pool.map(manager, range(MANAGERS)), pool.map(expert, range(EXPERTS))
        waits, given = zip(*saves, strict=True)
        list(readers)  # any error is raised here
    assert site.call(token, f"runs/{simulation}/")["status"] == "running"
    stored = ({a["question"]: a["value"] for a in site.call(link, "respond/")["answers"]} for link in links)
    assert list(stored) == list(given), "An answer was lost."
    cuts = statistics.quantiles(every := [wait * 1000 for own in waits for wait in own], n=100)
    print(f"{name}: {len(every):,} saves, none lost or refused; median {cuts[49]:.0f} ms, 95% {cuts[94]:.0f} ms")


if __name__ == "__main__":
    for name, set_up in {"SQLite and files": Site, "PostgreSQL and Redis": Stack}.items():
        with tempfile.TemporaryDirectory() as folder, set_up(Path(folder), "--demo") as site:
            measure(name, site)

"""The Petri-net engine beside a plain SimPy model of the same line, and a million histories through real workers."""

import math
import random
import tempfile
import time
from pathlib import Path

import simpy

from analysis.kinds import kind_named
from analysis.kinds.inspections.campaign import chunk_size, simulate_chunk
from analysis.kinds.rail_breaks.model import RailBreaks
from benchmarks.measure import PeakMemory
from tests.live import Site


def simpy_history(model: RailBreaks, rng: random.Random) -> float:
    """The share of the window with an undetected break.

    It is fair to SimPy: like the engine, it draws which inspection succeeds, and spends nothing on those that fail or
    on locations that outlast the horizon.
    """
    env, (start, end) = simpy.Environment(), model.window
    hidden, since, total = 0, 0.0, 0.0

    def wait_until_found(chance_of: str) -> float:
        waits = []
        for inspection in (model.ndt, model.visual):
            chance = getattr(inspection, chance_of)
            missed = math.floor(math.log(1 - rng.random()) / math.log1p(-chance)) if chance < 1 else 0
            waits.append((env.now // inspection.interval + 1 + missed) * inspection.interval - env.now)
        return min(waits)

    def change(step: int) -> None:
        nonlocal hidden, since, total
        total += bool(hidden) * max(0, min(env.now, end) - max(since, start))
        hidden, since = hidden + step, env.now

    def location(onset: float):
        yield env.timeout(onset)
        wait = wait_until_found("defect_detection")
        yield env.timeout(min(wait, model.pf_interval))
        if wait > model.pf_interval and rng.random() > model.track_circuit_detection:
            change(+1)
            yield env.timeout(wait_until_found("break_detection"))
            change(-1)

    for defect in model.defects:
        for _ in range(model.locations(defect)[0]):
            if (onset := rng.weibullvariate(defect.scale, defect.shape)) <= model.horizon:
                env.process(location(onset))
    env.run(until=model.horizon)
    change(0)
    return total / (end - start)


def beside_simpy(model: RailBreaks) -> None:
    simulate_chunk(model, 0)  # compiles, or loads what was compiled
    rng, ours, theirs, shares, chunks = random.Random(1), 0.0, 0.0, [], []
    for index in range(10):  # by turns, so that the machine's moods fall on both
        start = time.perf_counter()
        chunks.append(simulate_chunk(model, index)["base"]["share"][0])
        middle = time.perf_counter()
        shares += [simpy_history(model, rng) for _ in range(1_000)]
        ours, theirs = ours + middle - start, theirs + time.perf_counter() - middle
    histories = 10 * chunk_size(model)
    print(f"Engine: {histories / ours:,.0f} histories a second, mean P1 {sum(chunks) / histories:.5f}")
    print(f"SimPy: {len(shares) / theirs:,.0f} histories a second, mean P1 {sum(shares) / len(shares):.5f}")
    print(f"Ratio: {histories / ours / (len(shares) / theirs):.1f}")


def through_workers(model: RailBreaks, workers: int) -> float:
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder), "--demo", f"--workers={workers}") as site:
        token = site.token()
        analysis = site.call(
            token, "analyses/", {"study": 1, "kind": "rail-breaks", "name": "Large", "model": model.dump()}
        )
        with PeakMemory(site.process.pid, every=0.5) as memory:
            start = time.perf_counter()
            run = site.ended(token, site.call(token, f"analyses/{analysis['id']}/runs/", {})["id"], 300, every=0.25)
            seconds = time.perf_counter() - start
    print(f"{run['result']['histories']:,} on {workers}: {seconds:.1f} s, largest process {memory.peak:.0f} MB")
    return seconds


def main() -> None:
    demo = kind_named("rail-breaks").example.load()[0].dump()
    demo["ndt"]["sweep"] = demo["visual"]["sweep"] = []
    model = RailBreaks.parse(demo | {"alternative": {}, "histories": 1_000_000})
    beside_simpy(model)
    print(f"Two workers against one: {through_workers(model, 1) / through_workers(model, 2):.2f} times as fast")


if __name__ == "__main__":
    main()

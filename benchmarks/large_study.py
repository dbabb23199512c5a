"""A study of 2,000 questions × 50 experts beside one a tenth its size: import, run and dashboard."""

import random
import tempfile
import time
from pathlib import Path

from benchmarks.measure import PeakMemory, signed_in
from tests.live import Site
from tests.services.steps import Study
from tests.stack import ACCOUNT


def measure(questions: int) -> tuple[float, float]:
    rng, experts = random.Random(1), [f"E{n}" for n in range(1, 51)]
    groups = {f"G{k}": {"type": "or", "inputs": [f"X{n}" for n in range(k, k + 20)]} for k in range(0, questions, 20)}
    model = {"top": "T", "gates": {"T": {"type": "or", "inputs": list(groups)}, **groups}}
    rows = [["event", *experts], *([f"X{n}", *rng.choices(("VL", "L", "RL"), k=50)] for n in range(questions))]
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder)) as site:
        site.railrisk("shell", "-c", ACCOUNT)
        (study := Study(site)).answer()
        study.result()  # so that the worker is warm
        read = signed_in(site)
        with PeakMemory(site.process.pid) as memory:
            start = time.perf_counter()
            analysis = study.add("fault-tree", model)
            site.upload(study.token, f"analyses/{analysis}/tables/ratings/", "\n".join(map(",".join, rows)).encode())
            while owed := [run["id"] for run in study.runs(analysis) if run["status"] != "succeeded"]:
                study.result(owed[0], 600)
            assert "headline" in read(f"/analyses/{analysis}/")
            seconds = time.perf_counter() - start
    print(
        f"{questions:,} × 50: {seconds:.1f} s; largest process {memory.peak:.0f} MB, most growth {memory.growth:.0f} MB"
    )
    return seconds, memory.growth


if __name__ == "__main__":
    small, large = measure(200), measure(2_000)
    print(f"Ten times the size: {large[0] / small[0]:.1f} times the time, {large[1] / small[1]:.1f} times the growth")

"""Importing and ranking a large FMEA through the API and a real worker, and the demo's robustness test."""

import random
import tempfile
import time
from pathlib import Path

from analysis.kinds import kind_named
from benchmarks.measure import PeakMemory, best_of
from elicitation.sheets import writer
from tests.live import Site

EXPERTS = 20


def worksheet(failures: int, extension: str) -> bytes:
    rng = random.Random(1)
    rows: list[list] = [["id", "element", "failure", "expert", "severity", "occurrence", "detection"]]
    for n in range(failures):
        about = [n + 1, f"Element {n // 25}", f"Failure mode number {n}"]
        rows += [[*about, f"E{e}", *rng.choices(["VL", "L", "M", "H", "VH"], k=3)] for e in range(EXPERTS)]
    return writer.write(rows, extension, "FMEA")


def import_and_rank(failures: int, extension: str) -> None:
    content = worksheet(failures, extension)
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder), "--demo") as site:
        token = site.token()
        study = site.call(token, "studies/", {"name": "Large"})["id"]
        analysis = site.call(
            token, "analyses/", {"study": study, "kind": "fmea", "name": "Large", "model": {"draws": 1000}}
        )["id"]
        with PeakMemory(site.process.pid) as memory:
            start = time.perf_counter()
            site.upload(token, f"analyses/{analysis}/tables/failures/", content)
            imported = time.perf_counter()
            while (run := site.call(token, f"runs/?analysis={analysis}")["results"][0])["status"] in (
                "queued",
                "running",
            ):
                time.sleep(0.1)
            ranked = time.perf_counter()
        assert run["status"] == "succeeded", run["error"]
        print(
            f"{failures:,} failures × {EXPERTS} experts, {extension}: import {imported - start:.1f} s + "
            f"rank {ranked - imported:.1f} s = {ranked - start:.1f} s, +{memory.growth:.0f} MB"
        )


def main() -> None:
    kind = kind_named("fmea")
    model, panel = kind.example.load()
    print(f"The demo's whole run, with {model.draws:,} draws: {best_of(3, lambda: kind.run(model, panel)):.2f} s")
    for failures, extension in ((500, "csv"), (5_000, "csv"), (5_000, "xlsx")):
        import_and_rank(failures, extension)


if __name__ == "__main__":
    main()

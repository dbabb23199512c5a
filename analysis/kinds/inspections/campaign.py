"""A run's histories, cut into chunks. The cuts follow from the model alone, so any number of workers agree."""

import math
from collections.abc import Iterable

import numpy as np

from analysis.kinds.inspections.model import Inspected, Setup
from analysis.methods.sampling import mean_interval
from elicitation.errors import InputError
from elicitation.methods.documents import Json
from elicitation.methods.standard_scales import Scales
from elicitation.methods.weights import Floats

DEFAULT_HISTORIES = 100_000
MOST_PLANS = 64
MOST_FIRINGS = 10**10  # in a whole run
MOST_CHUNKS = 400
CHUNK_FIRINGS = 5_000_000  # where that does not make too many
BATCH = 20_000  # histories held in memory at a time
CURVE_POINTS = 300
MOST_PEAKS = 2_000


def _firings(model: Inspected) -> float:
    return sum(setup.firings for setup in model.setups.values())


def check_budget(model: Inspected, scales: Scales) -> None:
    """At each save. A model that is not yet complete may be saved, and is refused when it is run."""
    try:
        model.setup()
    except InputError:
        return
    most_histories(model)


def most_histories(model: Inspected) -> int:
    """Refuses a run past the budget."""
    if len(model.sweep()) > MOST_PLANS:
        raise InputError(f"The sweep has {len(model.sweep()):,} plans, and at most {MOST_PLANS} are allowed.")
    affordable = int(MOST_FIRINGS / _firings(model))
    wanted = model.histories or (max(100, min(affordable, 10**8)) if model.precision else DEFAULT_HISTORIES)
    if wanted > affordable:
        raise InputError(
            f"The run would pass the budget of {MOST_FIRINGS:,} firings. It allows {affordable:,} histories of its "
            f"{len(model.setups)} set-ups. Ask for fewer histories or plans, or a shorter horizon."
        )
    return 1 if all(setup.certain for setup in model.setups.values()) else wanted


def chunk_size(model: Inspected) -> int:
    least = min(BATCH, max(1, int(CHUNK_FIRINGS / _firings(model))))
    return max(least, math.ceil(most_histories(model) / MOST_CHUNKS))


def chunks_wanted(model: Inspected, parts: Iterable[Json]) -> int:
    """How many chunks the run needs in all, given the first so many."""
    size = chunk_size(model)
    most = math.ceil(most_histories(model) / size)
    if not model.precision:
        return most
    if not (done := merge(parts)):
        return min(most, 2)
    have, shortfall = math.ceil(done["histories"] / size), reached_precision(done) / model.precision
    return have if shortfall <= 1 else min(most, 16 * have, math.ceil(1.1 * have * min(16, shortfall) ** 2))


def reached_precision(sums: Json) -> float:
    total, squares = sums["base"]["share"]
    mean, low, high = mean_interval(total, squares, sums["histories"])
    return (high - low) / 2 / mean if mean else math.inf


def _multiples(interval: float, start: float, end: float, most: int) -> Floats:
    """Those over `start` and up to `end`; of too many, an even selection."""
    first, last = math.floor(start / interval + 1e-9) + 1, math.floor(end / interval + 1e-9)
    return np.arange(last, first - 1, -max(1, math.ceil((last - first + 1) / most)), dtype=float)[::-1] * interval


def just_before(mgts: Floats) -> Floats:
    return mgts * (1 - 1e-9)


def peak_times(setup: Setup) -> Floats:
    """The state only ends at an inspection, so its probability peaks just before one, or at the window's end."""
    inspections = [_multiples(interval, *setup.window, MOST_PEAKS) for interval in setup.intervals.values()]
    return np.unique(just_before(np.concatenate([*inspections, [setup.window[1]]]).round(9)))


def curve_times(model: Inspected, setup: Setup) -> Floats:
    teeth = _multiples(next(iter(setup.intervals.values())), 0, model.end, CURVE_POINTS)
    return np.unique(np.concatenate([np.linspace(0, model.end, CURVE_POINTS + 1), teeth, just_before(teeth)]))


def watched_times(model: Inspected, name: str) -> Floats:
    setup = model.setups[name]
    others = [] if name.isdigit() else [*curve_times(model, setup), *model.report_at]  # a plan needs only its peak
    return np.unique([*peak_times(setup), *others])


def simulate_chunk(model: Inspected, index: int) -> Json:
    """Sums over one chunk's histories, for every set-up, all on the same random numbers."""
    from analysis.methods.petri.simulate import Simulator, Watch  # numba stays out of other processes

    size = chunk_size(model)
    chunk = range(most_histories(model))[index * size : (index + 1) * size]
    simulators = {
        name: Simulator(setup.net, Watch(setup.place, model.end, setup.window, watched_times(model, name).tolist()))
        for name, setup in model.setups.items()
    }

    def batch(histories: range) -> Json:
        sums: Json = {"histories": len(histories)}
        shares = {}
        for name, simulator in simulators.items():
            allowed = int(20 * model.setups[name].firings * len(histories)) + 2_000_000
            found = simulator.run(histories, model.seed, allowed)
            shares[name] = found.share
            sums[name] = {
                "hits": found.hits.tolist(),
                "share": _moments(found.share),
                "totals": {tally: _moments(counts) for tally, counts in found.totals.items()},
                "in_window": {tally: _moments(counts) for tally, counts in found.in_window.items()},
            }
        return sums | (
            {"difference": _moments(shares["alternative"] - shares["base"])} if "alternative" in shares else {}
        )

    return merge(batch(chunk[start : start + BATCH]) for start in range(0, len(chunk), BATCH))


def _moments(values: Floats) -> list[float]:
    return [float(values.sum()), float((values * values).sum())]


def merge(parts: Iterable[Json]) -> Json:
    """Added in the order given, one at a time, so that memory does not grow with their number."""
    total: Json = {}
    for part in parts:
        total = _add(total, part) if total else part
    return total


def _add(left: Json, right: Json) -> Json:
    return {
        key: _add(value, right[key]) if isinstance(value, dict) else np.add(value, right[key]).tolist()
        for key, value in left.items()
    }

"""From a campaign's sums to probabilities with their intervals, costs, and the plan to choose."""

import math
from collections.abc import Iterable, Sequence
from statistics import NormalDist

import numpy as np

from analysis.kinds.base import Chunked
from analysis.kinds.inspections import campaign
from analysis.kinds.inspections.model import Inspected
from analysis.methods.sampling import Z90, mean_interval, wilson
from elicitation.methods.documents import Json
from elicitation.wording import percent


def _estimate(mean: float, low: float, high: float) -> Json:
    return {"mean": float(mean), "low": float(low), "high": float(high)}


def _scaled(estimate: Json, factor: float, offset: float = 0) -> Json:
    return _estimate(*(offset + factor * estimate[key] for key in ("mean", "low", "high")))


class _Outcome:
    """One set-up's sums."""

    def __init__(self, model: Inspected, name: str, sums: Json) -> None:
        self.model, self.setup, self.sums, self.n = model, model.setups[name], sums[name], sums["histories"]
        self.times = campaign.watched_times(model, name)

    def _sampled(self, mean: float, low: float, high: float) -> Json:
        return _estimate(mean, mean, mean) if self.setup.certain else _estimate(mean, low, high)

    def _hits(self, times: Sequence[float] | np.ndarray) -> np.ndarray:
        return np.array(self.sums["hits"])[np.searchsorted(self.times, times)]

    def at(self, times: Sequence[float] | np.ndarray) -> list[Json]:
        hits = self._hits(times)
        return [self._sampled(*point) for point in zip(hits / self.n, *wilson(hits, self.n), strict=True)]

    def mean(self, moments: list[float]) -> Json:
        return self._sampled(*mean_interval(moments[0], moments[1], self.n))

    def peak(self) -> Json:
        """The highest of many noisy points lies high, so the lower end allows for their number (Bonferroni)."""
        times = campaign.peak_times(self.setup)
        hits = self._hits(times)
        low, high = (
            wilson(hits.max(), self.n, NormalDist().inv_cdf(1 - 0.05 / len(times)))[0],
            wilson(hits.max(), self.n)[1],
        )
        return self._sampled(hits.max() / self.n, float(low), float(high)) | {
            "mgt": round(float(times[hits.argmax()]), 4)
        }

    def summary(self) -> Json:
        model, setup = self.model, self.setup
        state = {"mean": self.mean(self.sums["share"]), "peak": self.peak()}
        in_window = {tally: self.mean(moments) for tally, moments in self.sums["in_window"].items()}
        inspecting = sum(cost / setup.intervals[name] for name, cost in setup.inspection_costs.items())
        tally, each = setup.work
        per_year = model.mgt_per_year
        return {
            "intervals": setup.intervals,
            "window": {"from": setup.window[0], "to": setup.window[1], **state},
            "derailment": None if model.k is None else {key: _scaled(value, model.k) for key, value in state.items()},
            "risk": _scaled(state[model.measure], 1 if model.k is None else model.k),
            "expected": {tally: self.mean(moments) for tally, moments in self.sums["totals"].items()},
            "expected_in_window": in_window,
            "cost_per_year": _scaled(
                in_window[tally], each * per_year / (setup.window[1] - setup.window[0]), inspecting * per_year
            ),
        }

    def curve(self) -> list[Json]:
        times = campaign.curve_times(self.model, self.setup)
        return [{"mgt": mgt, **point} for mgt, point in zip(times.tolist(), self.at(times), strict=True)]


def meets(model: Inspected, risk: Json) -> bool | None:
    """None without a target, or where the interval lies on both sides of it."""
    if model.target is None or risk["low"] <= model.target < risk["high"]:
        return None
    return risk["high"] <= model.target


def finish(model: Inspected, parts: Iterable[Json]) -> Json:
    sums = campaign.merge(parts)
    outcomes = {name: _Outcome(model, name, sums) for name in model.setups}
    summaries = {name: outcome.summary() for name, outcome in outcomes.items()}
    summaries = {name: each | {"meets_target": meets(model, each["risk"])} for name, each in summaries.items()}
    plans = [each for name, each in summaries.items() if name.isdigit()]
    safe = [n for n, plan in enumerate(plans) if plan["meets_target"]]
    # Without costs, the plan that inspects least is the cheapest.
    best = min(
        safe,
        key=lambda n: (plans[n]["cost_per_year"]["mean"], [-i for i in plans[n]["intervals"].values()]),
        default=None,
    )
    result = {
        model.STATE_KEY: dict(zip(map(str, model.report_at), outcomes["base"].at(model.report_at), strict=True)),
        **summaries["base"],
        "curve": outcomes["base"].curve(),
        "plans": plans,
        "recommended": best,
        "alternative": None,
        "histories": sums["histories"],
        **model.facts(),
    }
    if "alternative" in outcomes:
        other = outcomes["alternative"]
        result["alternative"] = summaries["alternative"] | {
            "curve": other.curve(),
            "difference": _difference(sums, other),
        }
    if (
        model.precision
        and not outcomes["base"].setup.certain
        and (reached := campaign.reached_precision(sums)) > model.precision
    ):
        how = f"it is {percent(reached)}" if reached < math.inf else "the state never occurred"
        result["warnings"].append(f"The precision was not reached in {sums['histories']:,} histories: {how}.")
    return result


def _difference(sums: Json, other: _Outcome) -> Json:
    """In the window's mean. Histories are paired, so the noise that the two share drops out."""
    (total, squares), n = sums["difference"], sums["histories"]
    # As if one more history had differed by a typical amount, so that few differences do not read as certainty.
    typical = squares / abs(total) if abs(total) > math.sqrt(squares) else math.sqrt(squares) or 1.0
    half = 0.0 if other.setup.certain else Z90 * math.sqrt(max(0, squares - total**2 / n) + min(1, typical) ** 2) / n
    return _estimate(total / n, total / n - half, total / n + half)


CAMPAIGN = Chunked(campaign.chunks_wanted, campaign.simulate_chunk, finish)

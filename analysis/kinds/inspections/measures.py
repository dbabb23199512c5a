"""What the two kinds of track safety offer to hazards and to measures."""

from analysis.kinds.base import Figure, unwatched
from analysis.kinds.inspections import campaign
from analysis.kinds.inspections.blocks import risk_name
from analysis.kinds.inspections.model import Inspected
from analysis.kinds.inspections.summary import CAMPAIGN
from analysis.methods.measures import Lever, Levers, Trial, one_by_one
from elicitation.methods.documents import Json
from elicitation.methods.panel import Panel

MOST_HISTORIES = 50_000


def _risk(estimate: Json) -> float:
    """Where no history showed the state, the interval's upper end stands in, so that nothing is taken for 0."""
    return estimate["mean"] or estimate["high"]


def figures(model: Inspected, result: Json) -> dict[str, Figure]:
    """Without K there is no probability of derailment, and the state's own must not be taken for one."""
    title = f"Derailment from {model.STATE}, {{}} in the window"
    return {
        key: Figure(title=title.format(key), value=_risk(p), yearly=False, caveat="" if p["mean"] else "an upper bound")
        for key, p in (result["derailment"] or {}).items()
    }


def _trial(model: Inspected, panel: Panel) -> Trial:
    histories = max(100, min(MOST_HISTORIES, campaign.most_histories(model)))

    def risk(changes: dict[str, float]) -> float:
        tried = type(model).parse(
            model.alone(**changes) | {"histories": histories, "precision": None, "alternative": {}}
        )
        return _risk(CAMPAIGN(tried, panel, unwatched)["risk"])

    return Trial(f"{risk_name(model)}, from {histories:,} histories", model.levers(), one_by_one(risk), most=32)


LEVERS: Levers[Inspected] = Levers(
    lambda model: {
        key: Lever(f"{key.replace('_', ' ').capitalize().replace('Ndt', 'Ultrasonic')}, MGT", 1e-3, 1e5)
        for key in model.levers()
    },
    _trial,
    "Set an interval, or scale it: 0.5 inspects twice as often.",
)

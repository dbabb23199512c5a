"""Rail defects and the inspections that look for them."""

import math
import re
from functools import cached_property
from itertools import product
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from analysis.kinds.inspections.model import Alternative, Cost, Inspected, Intervals, Mgt, Setup
from analysis.kinds.rail_breaks.net import HIDDEN, Flaw, Looking, rail_net
from analysis.methods.track import locations_from_log
from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Document, Identifier, Json, Number, Probability, Whole, refuse_duplicates
from elicitation.wording import plain

MOST_LOCATIONS = 100_000
Metres = Annotated[Number, Field(ge=1, le=1e7)]


class Defect(Document):
    name: Identifier = Field(title="Defect type")
    scale: Mgt = Field(title="Weibull scale, MGT")
    shape: Number = Field(ge=0.1, le=100, title="Weibull shape")
    locations: Whole | None = Field(None, ge=0, le=MOST_LOCATIONS, title="Locations")
    weld: bool = Field(False, title="In welds")

    @model_validator(mode="before")
    @classmethod
    def _know_welds(cls, data: object) -> object:
        """Unless it is said otherwise, a name with "weld" or UIC's code for thermite welds is a weld defect."""
        if isinstance(data, dict) and re.search(r"\b421\b|\bwelds?\b", str(data.get("name")).casefold()):
            return {"weld": True} | data
        return data


class Inspection(Document):
    interval: Mgt = Field(title="Interval, MGT")
    defect_detection: Probability = Field(title="Chance of finding a defect")
    break_detection: Probability = Field(title="Chance of finding a break")
    cost: Cost = Field(0, title="Cost of one inspection")
    sweep: Intervals = Field((), title="Intervals to try, MGT", description="Such as 4, 6, 8, 12.")


class Finding(Document):
    """What one inspection found of one type of defect."""

    mgt: Mgt
    defect: Identifier
    found: Whole = Field(ge=0, le=MOST_LOCATIONS)
    method: Literal["ndt", "visual"] = "ndt"


class RailAlternative(Alternative):
    rail_length: Metres | None = Field(None, title="Rail length, m")
    ndt_interval: Mgt | None = Field(None, title="Ultrasonic interval, MGT")
    visual_interval: Mgt | None = Field(None, title="Visual interval, MGT")
    pf_interval: Mgt | None = Field(None, title="P-F interval, MGT")
    track_circuit_detection: Probability | None = Field(None, title="Chance that the track circuit finds a break")


class RailBreaks(Inspected):
    STATE_KEY, STATE, SYMBOL = "undetected_break", "an undetected rail break", "P1"

    defects: tuple[Defect, ...] = Field(max_length=20)
    pf_interval: Mgt = Field(title="P-F interval, MGT", description="From a defect's onset to the break.")
    ndt: Inspection
    visual: Inspection
    track_circuit_detection: Probability = Field(title="Chance that the track circuit finds a break")
    repairs_add_welds: bool = Field(False, title="Each repair lays two new welds")
    section_length: Metres | None = Field(
        None, title="Section length, m", description="With the rail length, gives the welds."
    )
    rail_length: Metres | None = Field(None, title="Rail length, m")
    repair_cost: Cost = Field(0, title="Cost of one repair")
    log: tuple[Finding, ...] = Field((), max_length=50_000)
    alternative: RailAlternative = RailAlternative()

    @model_validator(mode="after")
    def _check(self) -> Self:
        names = [plain(defect.name) for defect in self.defects]
        refuse_duplicates(names, "defect type")
        if unknown := [finding.defect for finding in self.log if plain(finding.defect) not in names]:
            raise InputError(f"The inspection log names “{unknown[0]}”, which is not one of the defect types.")
        if sum(defect.weld for defect in self.defects) > 1:
            raise InputError("Only one defect type can be that of the welds.")
        if (self.rail_length or self.alternative.rail_length) and not self.section_length:
            raise InputError(Problem("A rail length needs the section's length too.", "section_length"))
        return self

    def locations(self, defect: Defect, rail_length: float | None = None) -> tuple[int, str]:
        """How many, and how that is known."""
        if defect.weld and self.section_length and (length := rail_length or self.rail_length):
            return math.ceil(round(self.section_length / length, 9)), "from the section and rail length"
        if defect.locations is not None:
            return defect.locations, "typed"
        if not (findings := self._findings.get(plain(defect.name))):
            raise InputError(f"“{defect.name}” has no locations. Type them in, or import an inspection log.")
        if not all(chance for _, chance in findings):
            raise InputError(f"The log has “{defect.name}” looked for by an inspection that never finds a defect.")
        estimate = locations_from_log(findings, max(finding.mgt for finding in self.log), defect.scale, defect.shape)
        if estimate > MOST_LOCATIONS:
            raise InputError(
                f"The log implies over {MOST_LOCATIONS:,} locations of “{defect.name}”. Check its Weibull scale."
            )
        return round(estimate), "estimated from the inspection log"

    @cached_property
    def _findings(self) -> dict[str, list[tuple[int, float]]]:
        findings: dict[str, list[tuple[int, float]]] = {}
        for each in self.log:
            findings.setdefault(plain(each.defect), []).append(
                (each.found, getattr(self, each.method).defect_detection)
            )
        return findings

    def setup(self, **changes: float) -> Setup:
        if not self.defects:
            raise InputError("There are no defect types yet. Add them to the model.")
        weld = next((defect for defect in self.defects if defect.weld), None)
        if not weld and (self.repairs_add_welds or self.rail_length or "rail_length" in changes):
            raise InputError("Welds are counted, but no defect type is marked as that of the welds.")
        flaws = [
            Flaw(d.name, d.scale, d.shape, self.locations(d, changes.get("rail_length"))[0], d.weld)
            for d in self.defects
        ]
        ndt, visual = (
            Looking(changes.get(f"{name}_interval", each.interval), each.defect_detection, each.break_detection)
            for name, each in (("ndt", self.ndt), ("visual", self.visual))
        )
        circuit = changes.get("track_circuit_detection", self.track_circuit_detection)
        # Each generation of new welds is twice the last.
        generations = (
            self.end / (weld.scale * math.log(2) ** (1 / weld.shape)) if weld and self.repairs_add_welds else 0
        )
        return Setup(
            rail_net(flaws, changes.get("pf_interval", self.pf_interval), ndt, visual, circuit, self.repairs_add_welds),
            HIDDEN,
            intervals={"ultrasonic inspection": ndt.interval, "visual inspection": visual.interval},
            inspection_costs={"ultrasonic inspection": self.ndt.cost, "visual inspection": self.visual.cost},
            work=("repairs", self.repair_cost),
            firings=10 + 2 * sum(flaw.locations for flaw in flaws) * 2 ** min(generations, 10),
        )

    def sweep(self) -> list[dict[str, float]]:
        tried = (dict.fromkeys(each.sweep or [each.interval]) for each in (self.ndt, self.visual))
        plans = [{"ndt_interval": ndt, "visual_interval": visual} for ndt, visual in product(*tried)]
        return plans if self.ndt.sweep or self.visual.sweep else []

    def levers(self) -> dict[str, float]:
        return {"ndt_interval": self.ndt.interval, "visual_interval": self.visual.interval}

    def alone(self, **intervals: float) -> Json:
        model, intervals = self.dump(), self.levers() | intervals
        return model | {
            name: model[name] | {"interval": intervals[f"{name}_interval"], "sweep": []} for name in ("ndt", "visual")
        }

    def facts(self) -> Json:
        found = {
            defect.name: dict(zip(("count", "source"), self.locations(defect), strict=True)) for defect in self.defects
        }
        warnings = [
            f"“{d.name}” has {found[d.name]['count']} locations, {found[d.name]['source']}; "
            f"the {d.locations} typed are not used."
            for d in self.defects
            if d.locations not in (None, found[d.name]["count"])
        ]
        return {"locations": found, "warnings": warnings}


def blank(name: str) -> Json:
    """The inspections start as on the published line."""
    return {
        "defects": [],
        "pf_interval": 8,
        "ndt": {"interval": 12, "defect_detection": 0.9, "break_detection": 1},
        "visual": {"interval": 0.5, "defect_detection": 0.06, "break_detection": 0.1},
        "track_circuit_detection": 0.98,
    }

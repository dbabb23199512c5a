"""What a study's report says, for the printed page and for the workbook."""

import hashlib
import json
from dataclasses import dataclass
from functools import cached_property

from analysis.models import Analysis, Run
from analysis.report.blocks import Block, Marked, numbers, percents, texts
from analysis.services.erasure import said_without
from analysis.services.measures import effects_in_words
from analysis.services.results import view_of
from decisions.methods.matrix import SEVERITIES
from decisions.services.hazards import Assessment, assess, matrix_of
from elicitation.methods.aggregation import RULES
from elicitation.methods.erasure import Redactor
from elicitation.methods.panel import WEIGHTS
from elicitation.models import Study
from elicitation.services.consistency import snapshot
from elicitation.services.erasure import NEUTRAL, erasers_for
from elicitation.services.panels import weigh_panel
from elicitation.sheets.writer import Rows, write_xlsx
from elicitation.wording import count, number


@dataclass(frozen=True)
class Chapter:
    analysis: Analysis
    run: Run | None
    blocks: list[Block]


def working(found: Assessment) -> Block:
    rows = [(step.sign, step.source, step.given, _cell(step.value)) for step in found.steps]
    reading = "Causes add up, in occurrences a year. The sum is multiplied by the chance of each condition."
    return Block("How the frequency follows", reading, [*texts("Step", "Source", "Given"), *numbers("Value")], rows)


def _cell(value: float | None) -> float | str | None:
    return "inf" if value == float("inf") else value


def fingerprint(run: Run) -> str:
    """Of the input. Unlike a run's number, it is the same on a site that imports the study."""
    return hashlib.sha256(json.dumps([run.model, run.panel, run.measures]).encode()).hexdigest()[:16]


class Report:
    """Only a manager's report lists the experts, and only with `names` does it name them."""

    def __init__(self, study: Study, manages: bool, names: bool = False) -> None:
        self.study, self.manages, self.names, self.matrix = study, manages, names and manages, matrix_of(study)
        with snapshot():  # no result may arrive between the hazards and their sources
            analyses = list(study.analyses.all())
            self.assessments = assess(study.hazards.all())
        # A code may itself be a name.
        experts = () if self.names else enumerate(study.experts.all(), start=1)
        erasers = erasers_for(study, {e: f"Expert {n}" for n, e in experts if not NEUTRAL.fullmatch(e.code)})
        self.redactor = Redactor({word: code for eraser in erasers for word, code in eraser.stand_ins.items()})
        self.chapters = [self._chapter(analysis) for analysis in analyses]

    def _chapter(self, analysis: Analysis) -> Chapter:
        if not (run := analysis.current_run):
            return Chapter(analysis, None, [])
        vars(run).update(said_without(run, self.redactor))
        view = view_of(run, manages=False)  # what individuals answered stays out of a document that travels
        tabs = [tab for tab in analysis.method.views if tab.in_report]
        blocks = (build(view) for tab in tabs for build in tab.builders)
        return Chapter(analysis, run, [block for block in blocks if block and (block.rows or block.svg)])

    @cached_property
    def register(self) -> Block:
        rows = [
            (
                *(each.hazard.name, each.hazard.owner or None, each.hazard.status, each.hazard.severity),
                Marked(each.risk or "not known", each.risk),
                ", ".join(["over its target"] * each.over_target + each.doubts) or each.problem,
                *(_cell(each.frequency), each.yearly_target),
            )
            for each in self.assessments
        ]
        headings = [*texts("Hazard", "Owner", "Status", "Severity", "Risk", "Note"), *numbers("A year", "Target")]
        return Block("Hazard register", "Frequencies and targets are in occurrences a year.", headings, rows)

    @cached_property
    def panel(self) -> Block:
        study, experts = self.study, list(self.study.experts.filter(on_panel=True))
        weights = weigh_panel(study).weights if self.manages else {}
        rows = [
            (
                self.redactor.stand_ins.get(e.code, e.code),
                *[e.name] * self.names,
                e.position,
                e.education,
                e.service_years,
                weights.get(e.code),
            )
            for e in (experts if self.manages else ())
        ]
        facts = {
            "Size": f"{count(len(experts), 'expert')}, asked in {count(study.rounds.count(), 'round')}",
            "Weights": WEIGHTS[study.weights],
            "Pooling": f"{RULES[study.rule]}, with β = {number(study.beta)}",
        }
        headings = texts("Expert", *["Name"] * self.names, "Position", "Education")
        reading = "As it stands today, with the weights that apply if all answer. Each result has those that it used."
        return Block(
            "Panel", reading, [*headings, *numbers("Years of service"), *percents("Weight")], rows, facts=facts
        )

    @cached_property
    def measures(self) -> Block:
        rows = [
            (
                m.name,
                m.owner or None,
                str(m.due) if m.due else None,
                "yes" if m.planned else "no",
                "; ".join(told),
                m.cost,
            )
            for chapter in self.chapters
            for m, told in effects_in_words(chapter.analysis)
        ]
        headings = [*texts("Measure", "Owner", "Due", "In the plan", "Effects"), *numbers("Cost")]
        return Block("Measures", "What they buy stands with each analysis's results.", headings, rows)

    @cached_property
    def runs(self) -> Block:
        rows = [
            (c.analysis.name, str(run), f"{run.finished_at:%Y-%m-%d %H:%M}", run.software, fingerprint(run), version)
            for c in self.chapters
            if (run := c.run) and (version := run.model_version)
        ]
        headings = [*texts("Analysis", "Run", "Finished, UTC", "RailRisk", "Fingerprint"), *numbers("Model version")]
        return Block(
            "Runs", "Each keeps its input, and can be repeated. The fingerprint is that input's.", headings, rows
        )

    @property
    def workings(self) -> list[tuple[Assessment, Block]]:
        return [(each, working(each)) for each in self.assessments]

    def workbook(self) -> bytes:
        bands = [(band.name, band.least, *band.risks) for band in self.matrix.bands]
        steps = [(each.hazard.name, *row) for each, block in self.workings for row in block.rows]
        own = [
            self.register,
            Block("Workings", "", texts("Hazard", "Step", "Source", "Given", "Value"), steps),
            Block("Risk matrix", "", texts("Band", "From, a year", *SEVERITIES), bands),
            *(self.panel, self.measures, self.runs),
        ]
        tables = [(self.study.name, block) for block in own]
        tables += [(chapter.analysis.name, block) for chapter in self.chapters for block in chapter.blocks]
        numbered = list(enumerate(((of, block) for of, block in tables if block.rows), start=1))
        contents: Rows = [
            ("Sheet", "Of", "Table", "How to read it"),
            *((n, of, b.title, b.reading) for n, (of, b) in numbered),
        ]
        return write_xlsx({"Contents": contents} | {f"{n} {block.title}": block.sheet() for n, (_, block) in numbered})

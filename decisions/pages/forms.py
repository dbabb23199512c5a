"""The forms of a hazard and of the matrix. Fields are named by their places in the document, so errors find them."""

from typing import Any

from django import forms

from analysis.services.analyses import outlines
from decisions.methods.frequency import EXPOSURES, UNITS
from decisions.methods.matrix import RISKS, SEVERITIES, Matrix
from decisions.models import Hazard
from decisions.services.hazards import save_hazard
from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Json
from elicitation.pages.forms import NumberField, model_field

SPARE_ROWS = 2


class HazardForm(forms.ModelForm):
    class Meta:
        model = Hazard
        fields = ("name", "owner", "severity", "status", "target", "target_unit", "description")
        widgets = {"description": forms.Textarea(attrs={"rows": 2})}
        formfield_callback = model_field

    def __init__(self, data: Any, hazard: Hazard) -> None:
        super().__init__(data, instance=hazard)
        chain: Json = hazard.chain or {}
        spare: list[Json] = [{}] * SPARE_ROWS
        self.results = {
            f"{analysis.pk} {key}": f"{analysis}: {figure['title']}{', within a year' * figure['yearly']}"
            for analysis in outlines().filter(study=hazard.study)
            for key, figure in ((analysis.current_run and analysis.current_run.figures) or {}).items()
        }
        self.rows = {
            part: [self._add_row(part, n, term) for n, term in enumerate([*chain.get(part, ()), *spare])]
            for part in ("causes", "conditions")
        }
        for unit, things in EXPOSURES.items():
            label, initial = f"{things[0].upper()}{things[1:]} a year", chain.get("exposure", {}).get(unit)
            self.fields[f"exposure.{unit}"] = NumberField(label=label, required=False, initial=initial)

    def _add_row(self, part: str, n: int, term: Any) -> dict[str, forms.BoundField]:
        taken = f"{term['analysis']} {term['figure']}" if "analysis" in term else ""
        choices = {"": "Typed in"} | self.results
        choices.setdefault(taken, "A result that is missing at present")
        row = {
            "analysis": forms.ChoiceField(label="From", choices=choices.items(), initial=taken),
            "value": NumberField(label="Value", initial=term.get("value")),
            "unit": forms.ChoiceField(label="Unit", choices=[("", "–"), *UNITS.items()], initial=term.get("unit")),
            "source": forms.CharField(label="Source", initial=term.get("source")),
        }
        if part == "conditions":
            del row["unit"]
        for name, field in row.items():
            field.required, field.widget.attrs["aria-label"] = False, f"{field.label}, {part[:-1]} {n + 1}"
            self.fields[f"{part}.{n}.{name}"] = field
        return {name: self[f"{part}.{n}.{name}"] for name in row}

    def main_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.Meta.fields]

    def exposure_fields(self) -> list[forms.BoundField]:
        return [self[f"exposure.{unit}"] for unit in EXPOSURES]

    def store(self) -> None:
        given = {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}
        chain: Json = {"exposure": {unit: given[key] for unit in EXPOSURES if (key := f"exposure.{unit}") in given}}
        rows_by_place = {}
        for part, rows in self.rows.items():
            chain[part] = []
            for row in rows:
                term = {name: given[field.name] for name, field in row.items() if field.name in given}
                if "analysis" in term:
                    term["analysis"], term["figure"] = term["analysis"].split(" ", 1)
                if term.keys() - {"unit"}:
                    rows_by_place[f"{part}.{len(chain[part])}"] = row
                    chain[part].append(term)
        if not chain["causes"]:
            raise InputError(Problem("Give the hazard at least one cause.", "causes.0.analysis"))
        self.instance.chain = chain
        try:
            save_hazard(self.instance)
        except InputError as error:
            raise InputError(*(_at_its_field(problem, rows_by_place) for problem in error.problems)) from None


def _at_its_field(problem: Problem, rows: dict[str, dict[str, forms.BoundField]]) -> Problem:
    """Blank rows are left out of the document, so its places are not the form's."""
    path = problem.place.split(".")
    if row := rows.get(".".join(path[:2])):
        return Problem(problem.message, row.get(path[-1], row["analysis"]).name)
    return Problem(problem.message) if problem.place in ("causes", "conditions") else problem


class MatrixForm(forms.Form):
    def __init__(self, data: Any, matrix: Matrix) -> None:
        super().__init__(data)
        self.rows = []
        for n, band in enumerate(matrix.bands):
            row: dict[str, forms.Field] = {
                "name": forms.CharField(label="Name", initial=band.name),
                "least": NumberField(label="Starts at", initial=band.least),
                **{
                    str(severity): forms.ChoiceField(
                        label=severity.capitalize(), choices=[(r, r) for r in RISKS], initial=risk
                    )
                    for severity, risk in zip(SEVERITIES, band.risks, strict=True)
                },
            }
            for name, field in row.items():
                field.widget.attrs["aria-label"] = f"{field.label}, band {n + 1}"
                self.fields[f"bands.{n}.{name}"] = field
            self.rows.append([self[f"bands.{n}.{name}"] for name in row])

    def definition(self) -> Json:
        rows = ([self.cleaned_data[field.name] for field in row] for row in self.rows)
        return {"bands": [{"name": name, "least": least, "risks": risks} for name, least, *risks in rows]}

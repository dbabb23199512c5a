"""The forms of the FMEA editor."""

from itertools import combinations
from typing import Any

from django import forms
from django.http import QueryDict

from analysis.kinds.fmea import scoring
from analysis.kinds.fmea.model import RATING_SHAPES, Criterion, Failure, Fmea
from analysis.kinds.fmea.worksheet import WORDS
from analysis.models import Analysis
from analysis.pages.editing import scale_field
from analysis.pages.grid import Grid, Path
from analysis.services.analyses import ids_in_use
from elicitation.errors import InputError
from elicitation.methods.documents import Json
from elicitation.methods.pairwise import prioritise, unjudged
from elicitation.methods.scales import Scale
from elicitation.methods.standard_scales import Scales
from elicitation.pages.forms import show_number
from elicitation.wording import count, listing, percent


class ScoreField(forms.CharField):
    def __init__(self, name: str, scale: Scale) -> None:
        super().__init__(label=name.capitalize(), required=False, widget=forms.TextInput(attrs={"class": "number"}))
        self.scale = scale

    def prepare_value(self, value: Any) -> Any:
        return show_number(scoring.show(tuple(value) if isinstance(value, list) else value))

    def clean(self, value: Any) -> Any:
        try:
            return scoring.read_score(text, self.scale) if (text := super().clean(value)) else None
        except InputError as error:
            raise forms.ValidationError(str(error)) from None


class FailureGrid(Grid):
    section, schema, identity = "failures", Failure, "id"

    def __init__(self, data: QueryDict | None, analysis: Analysis, scales: Scales, page: str | None) -> None:
        self.used = ids_in_use(analysis) if data else set()
        scores: dict[Path, forms.Field] = {
            ("scores", c.name): ScoreField(c.name, scales[c.scale]) for c in analysis.parsed.criteria
        }
        super().__init__(data, analysis.model, ("id", *WORDS), scores, page)

    def complete(self, row: Json, rows: list[Json]) -> None:
        """A new row takes the next number that has never been an id, and the element of the row above."""
        taken = self.used | {other.get("id") for other in rows} | {self.cleaned_data[f"{n}-0"] for n in self.numbers}
        row.setdefault("id", next(str(n) for n in range(1, len(taken) + 2) if str(n) not in taken))
        row.setdefault("element", rows[-1].get("element", "") if rows else "")


class CriteriaGrid(Grid):
    section, schema, identity, spare_rows = "criteria", Criterion, "name", 2

    def __init__(self, data: QueryDict | None, analysis: Analysis) -> None:
        scale = scale_field(analysis, RATING_SHAPES)
        scale.initial = "five-terms"
        super().__init__(
            data, analysis.model, ("name", "question", "direction", "scale", "weight"), {("scale",): scale}
        )

    def write(self, model: Json) -> dict[str, str]:
        """Scores and comparisons follow a criterion's new name, and go when it goes."""
        gone, old = self.deleted(), [criterion["name"] for criterion in model["criteria"]]
        renames = super().write(model)
        now = {name: renames.get(name, name) for name in old if name not in gone}
        if any(name in failure["scores"] for failure in model["failures"] for name in gone):
            raise InputError(f"The worksheet has scores on {listing(gone)}. Clear them first, or give it the weight 0.")
        for failure in model["failures"]:
            failure["scores"] = {now[name]: score for name, score in failure["scores"].items()}
        model["comparisons"] = [
            each | {"first": now[each["first"]], "second": now[each["second"]]}
            for each in model["comparisons"]
            if each["first"] in now and each["second"] in now
        ]
        return renames


_HOW_MUCH = {2: "a little", 3: "somewhat", 4: "somewhat to clearly", 5: "clearly", 6: "clearly to far", 7: "far"}
_HOW_MUCH |= {8: "far to overwhelmingly", 9: "overwhelmingly"}


class PairwiseForm(forms.Form):
    def __init__(self, data: QueryDict | None, fmea: Fmea) -> None:
        super().__init__(data, prefix="pair")
        self.fmea, self.pairs = fmea, list(combinations(fmea.names, 2))
        self.keys = {str(n): str(pair) for n, pair in enumerate(self.pairs)}
        stored = fmea.ratios
        for n, (a, b) in enumerate(self.pairs):
            choices = {float(k): f"{a}, {_HOW_MUCH[k]} more ({k} ×)" for k in reversed(_HOW_MUCH)} | {1.0: "equally"}
            choices |= {1 / k: f"{b}, {how} more ({k} ×)" for k, how in _HOW_MUCH.items()}
            if (ratio := stored.get((a, b))) is not None:
                ratio = next((step for step in choices if abs(step / ratio - 1) < 1e-9), ratio)
                choices.setdefault(ratio, f"{a}, {ratio:.3g} times as much")
            self.fields[str(n)] = forms.TypedChoiceField(
                label=f"{a.capitalize()} or {b}?",
                choices=[("", "Not yet compared"), *choices.items()],
                coerce=float,
                required=False,
                initial=ratio,
            )

    @property
    def judgements(self) -> dict[tuple[str, str], float]:
        if not self.is_valid():
            return self.fmea.judgements
        return {pair: ratio for n, pair in enumerate(self.pairs) if (ratio := self.cleaned_data[str(n)])}

    def verdict(self) -> str:
        if missing := unjudged(self.fmea.names, self.judgements):
            return f"{count(len(missing), 'pair')} still to compare."
        found = prioritise(self.fmea.names, self.judgements, self.fmea.priority)
        weights = ", ".join(f"{name} {percent(weight)}" for name, weight in found.weights.items())
        return f"Weights: {weights}. {found.verdict}"

    def write(self, model: Json) -> None:
        model["comparisons"] = [{"first": a, "second": b, "ratio": ratio} for (a, b), ratio in self.judgements.items()]

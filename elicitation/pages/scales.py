"""Rewording a scale, and defining a new one from a copy."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from elicitation.errors import InputError
from elicitation.methods import scales as terms
from elicitation.methods.documents import Json
from elicitation.models import Scale, Study
from elicitation.pages.access import StudyRequest, for_managers
from elicitation.pages.forms import NumberField, attempt, posted, reported
from elicitation.services import scales

SPARE_ROWS = 2


class ScaleForm(forms.Form):
    name = forms.CharField(max_length=100)

    def __init__(self, data: Any, scale: terms.Scale) -> None:
        super().__init__(data, initial={"name": scale.name})
        self.scale = scale
        self.points = terms.POINTS[scale.shape]
        self.names: list[list[str]] = []
        for n, term in enumerate([*scale.terms, *[None] * SPARE_ROWS]):
            fields: dict[str, forms.Field] = {
                "code": forms.CharField(max_length=12, required=False),
                "label": forms.CharField(max_length=80, required=False),
                "description": forms.CharField(max_length=1000, required=False),
                **{point: NumberField(required=False) for point in self.points},
            }
            values = [term.code, term.label, term.description, *term.points] if term else []
            self.names.append([f"term-{n}-{column}" for column in range(len(fields))])
            for name, (title, field) in zip(self.names[-1], fields.items(), strict=True):
                field.widget.attrs["aria-label"] = f"Term {n + 1}: {title}"
                self.fields[name] = field
            self.initial = {**self.initial, **dict(zip(self.names[-1], values, strict=False))}

    def rows(self) -> list[tuple[list[forms.BoundField], str]]:
        meanings = [*map(self.scale.meaning, self.scale.terms), *[""] * SPARE_ROWS]
        return [([self[name] for name in names], meaning) for names, meaning in zip(self.names, meanings, strict=True)]

    def definition(self) -> Json:
        rows = []
        for n, names in enumerate(self.names, start=1):
            code, label, description, *points = (self.cleaned_data[name] for name in names)
            if not (code or label):
                continue
            if not (code and label) or None in points:
                raise InputError(f"Term {n} needs a code, its words and all its numbers.")
            rows.append({"code": code, "label": label, "description": description, "points": points})
        rows.sort(key=lambda row: row["points"][min(1, len(self.points) - 1)])
        return {"name": self.cleaned_data["name"], "shape": self.scale.shape, "terms": rows}


@for_managers(Study)
def new_scale(request: StudyRequest, study: Study) -> HttpResponse:
    if not (source := scales.available_scales(study).get(request.GET.get("like", "likelihood"))):
        raise Http404
    return _edit(request, Scale(study=study), source.model_copy(update={"name": f"{source.name}, own version"}))


@for_managers(Scale)
def edit_scale(request: StudyRequest, scale: Scale) -> HttpResponse:
    return _edit(request, scale, scale.parsed)


def _edit(request: StudyRequest, scale: Scale, start: terms.Scale) -> HttpResponse:
    form = ScaleForm(posted(request), start)

    def save() -> None:
        scale.definition = form.definition()
        scales.save_scale(scale)

    if attempt(form, save):
        messages.success(request, f"The scale “{scale}” is saved.")
        return redirect("edit_scale", scale.pk)
    return render(request, "elicitation/scale.html", {"form": form, "scale": scale})


@require_POST
@for_managers(Scale)
def delete_scale(request: StudyRequest, scale: Scale) -> HttpResponse:
    with reported(request, f"The scale “{scale}” is deleted."):
        scales.delete_scale(scale)
    return redirect("panel", scale.study_id)

"""What every kind's editor shares: forms made from a schema, and saving with conflicts and confirmations."""

from collections.abc import Callable, Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from pydantic import BaseModel

from analysis.models import Analysis
from analysis.pages.conflicts import rebase
from analysis.pages.schema_fields import field_info, form_field
from analysis.services.analyses import save_model
from analysis.services.exchange import conversions
from analysis.services.runs import start_run
from analysis.services.sheets import sheets_of
from elicitation.errors import InputError, UnconfirmedError
from elicitation.methods.documents import Json
from elicitation.pages.access import StudyRequest
from elicitation.pages.forms import attempt, reported
from elicitation.services.scales import available_scales
from elicitation.services.sheets import Sheet


def value_at(document: Any, path: str) -> Any:
    for name in path.split("."):
        document = (document or {}).get(name)
    return document


def set_at(document: Json, path: str, value: Any) -> None:
    """An empty value takes the key away, so that the schema's default applies."""
    *parents, name = path.split(".")
    for parent in parents:
        document = document.setdefault(parent, {})
    if value is None or value == "":
        document.pop(name, None)
    else:
        document[name] = value


class DocumentForm(forms.Form):
    """Some fields of a document, each named by its dotted path."""

    def __init__(
        self, data: QueryDict | None, schema: type[BaseModel], document: Json, paths: Iterable[str], **options: Any
    ) -> None:
        self.paths = list(paths)
        super().__init__(data, initial={path: value_at(document, path) for path in self.paths}, **options)
        self.fields.update({path: form_field(field_info(schema, path)) for path in self.paths})

    def write(self, document: Json) -> None:
        for path in self.paths:
            set_at(document, path, self.cleaned_data[path])


def scale_field(analysis: Analysis, shapes: Iterable[str], label: str = "Scale") -> forms.ChoiceField:
    scales = available_scales(analysis.study)
    return forms.ChoiceField(label=label, choices=[(key, s.name) for key, s in scales.items() if s.shape in shapes])


@dataclass
class Editor:
    """One request to an editor's page. The page may hold several forms; `action` says which was posted."""

    request: StudyRequest
    analysis: Analysis
    unconfirmed: str = field(default="", init=False)  # the action that waits for the user to confirm

    @property
    def action(self) -> str:
        return self.request.POST.get("action", "")

    def data(self, action: str) -> QueryDict | None:
        return self.request.POST if self.action == action else None

    def save(self, form: forms.BaseForm, change: Callable[[Json], Mapping[str, str] | None], within: str = "") -> bool:
        """If this form was posted and is valid, saves what `change` does to the model. `change` may return renames."""

        if form.is_bound and self.request.POST.get("version") != str(self.analysis.version):
            advice = rebase(form)
            form.add_error(None, f"Someone else saved this model first, so your change is not saved yet. {advice}")
            return False

        def apply() -> None:
            renames = change(model := deepcopy(self.analysis.model))
            try:
                save_model(self.analysis, model, self.analysis.version, renames, "set_aside" in self.request.POST)
            except InputError as error:
                self.unconfirmed = self.action if isinstance(error, UnconfirmedError) else ""
                raise

        return attempt(form, apply, within)

    def saved(self) -> HttpResponse:
        messages.success(self.request, "The model is saved. Run it to bring the results up to date.")
        return redirect(self.request.get_full_path())

    def saved_and_run(self, then: str) -> HttpResponse:
        with reported(self.request):
            start_run(self.analysis, self.request.user)
        return redirect(then)

    def tables(self) -> list[Sheet]:
        return [sheet for sheet in sheets_of(self.analysis, self.request.membership) if sheet.key != "observations"]

    def conversions(self) -> dict[str, Any]:
        return conversions(self.analysis)

    def context(self, **context: Any) -> dict[str, Any]:
        return {"analysis": self.analysis, "editor": self, **context}

    def page(self, template: str, **context: Any) -> HttpResponse:
        return render(self.request, template, self.context(**context))

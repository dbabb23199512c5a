"""What all forms share: numbers as people type them, and services' refusals shown at the right field."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from django import forms
from django.contrib import messages
from django.db import models
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import render

from elicitation.errors import InputError
from elicitation.sheets.numbers import read_number


def show_number(value: Any) -> Any:
    return repr(value).removesuffix(".0") if isinstance(value, float) else value


class NumberField(forms.Field):
    """Takes 0.5, 0,5, 5e-1, 50% and 1/2. A browser's own number input drops what it cannot read."""

    widget = forms.TextInput(attrs={"class": "number", "autocomplete": "off"})

    def to_python(self, value: Any) -> float | None:
        try:
            return read_number(value, assume_point=True) if value and value.strip() else None
        except InputError as error:
            raise forms.ValidationError(str(error)) from None

    def prepare_value(self, value: Any) -> Any:
        return show_number(value)


class FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    widget = FilesInput

    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        return [forms.FileField.clean(self, each) for each in data or [None]]


class MomentField(forms.DateTimeField):
    """Typed in the reader's zone, which the page sends along."""

    class Input(forms.DateTimeInput):
        input_type = "datetime-local"

        def value_from_datadict(self, data: Any, files: Any, name: str) -> Any:
            with suppress(ValueError, TypeError, OSError, ZoneInfoNotFoundError):
                return datetime.fromisoformat(data.get(name)).replace(tzinfo=ZoneInfo(data.get("zone") or "UTC"))
            return data.get(name)

    widget = Input(format="%Y-%m-%dT%H:%M")


def model_field(field: models.Field, **options: Any) -> Any:
    """A ModelForm's `formfield_callback`."""
    if isinstance(field, models.FloatField):
        options["form_class"] = NumberField
    return field.formfield(**options)


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def attempt(form: forms.BaseForm, action: Callable[[], object], within: str = "") -> bool:
    """Runs `action` if the form is valid. If it refuses, the form shows why, and keeps what was typed."""
    if not form.is_valid():
        return False
    try:
        action()
    except InputError as error:
        show_problems(form, error, within)
        return False
    return True


def show_problems(form: forms.BaseForm, error: InputError, within: str = "") -> None:
    """`within` is the path in a document under which the form's fields lie."""
    for problem in error.problems:
        place = problem.place.removeprefix(within).lstrip(".") if problem.place.startswith(within) else problem.place
        field = next((name for name in form.fields if f"{place}.".startswith(f"{name}.")), None)
        field = None if field and form[field].is_hidden else field
        form.add_error(field, problem.message if field or not place else str(problem))


@contextmanager
def reported(request: HttpRequest, success: str = "") -> Iterator[None]:
    """For a button without a form: the outcome appears at the top of the next page."""
    try:
        yield
    except InputError as error:
        messages.error(request, str(error))
    else:
        if success:
            messages.success(request, success)


def form_page(request: HttpRequest, form: forms.BaseForm, title: str, button: str, **context: Any) -> HttpResponse:
    return render(request, "elicitation/form_page.html", {"form": form, "title": title, "button": button, **context})

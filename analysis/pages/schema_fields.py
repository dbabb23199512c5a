"""Form fields that follow from a document's schema."""

import re
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from django import forms
from pydantic import BaseModel
from pydantic.fields import FieldInfo

from elicitation.pages.forms import NumberField, show_number


class NumberListField(forms.Field):
    def to_python(self, value: Any) -> list[float | None] | None:
        text = (value or "").strip()
        if re.fullmatch(r"[1-9][0-9]*,[0-9]+", text):
            raise forms.ValidationError(
                f"“{text}” could be one number or two. Use a point, or a space after the comma."
            )
        parts = re.split(
            r"\s*;\s*|,?\s+" if re.search(r"[;\s]", text) or text.count(",") < 2 else ",", text.strip(",;")
        )
        numbers = [NumberField().to_python(part) for part in parts if part]
        return [int(n) if n and n.is_integer() else n for n in numbers] or None

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(str(show_number(n)) for n in value) if isinstance(value, list) else value


class TextField(forms.CharField):
    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").replace("\r\n", "\n")  # as browsers send line breaks


class ValueField(forms.Field):
    """A number as people type it, or an expression."""

    def to_python(self, value: Any) -> float | str | None:
        text = (value or "").strip()
        return text if re.search(r"[^\deE.,%/\s+\-−]|^[eE]|[\d\s][+\-]", text) else NumberField().to_python(text)

    def prepare_value(self, value: Any) -> Any:
        return show_number(value)


class ListField(forms.Field):
    """Items between semicolons, or between commas where that is beyond doubt."""

    def __init__(self, item: forms.Field, **options: Any) -> None:
        super().__init__(**options)
        self.item = item

    def to_python(self, value: Any) -> list[Any] | None:
        text = value or ""
        parts = text.split(";") if ";" in text or "(" in text else re.split(r",(?!\d)|(?<!\d),", text)
        return [self.item.to_python(part.strip()) for part in parts if part.strip()] or None

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, list):
            return value
        return "; ".join(str(show_number(item)) for item in value)


class IntervalWidget(forms.MultiWidget):
    def decompress(self, value: Any) -> list[Any]:
        return [show_number(end) for end in value or (None, None)]


class IntervalField(forms.MultiValueField):
    """One end alone is a time that is known exactly."""

    def __init__(self, **options: Any) -> None:
        names = ({"aria-label": f"{options['label']}, {end}", "placeholder": end} for end in ("at least", "at most"))
        widget = IntervalWidget([forms.TextInput(attrs={"class": "number", **name}) for name in names])
        super().__init__(
            [NumberField(required=False), NumberField(required=False)],
            widget=widget,
            require_all_fields=False,
            **options,
        )

    def compress(self, data_list: Any) -> list[float] | None:
        ends = [end for end in data_list if end is not None]
        return [ends[0], ends[-1]] if ends else None


def bare_type(annotation: Any) -> Any:
    """A type without its constraints and its `| None`."""
    while get_origin(annotation) in (Annotated, Union, UnionType):
        annotation = next(option for option in get_args(annotation) if option is not NoneType)
    return annotation


def _holds_text(annotation: Any) -> bool:
    arguments = get_args(annotation)[: 1 if get_origin(annotation) is Annotated else None]
    return annotation is str or any(map(_holds_text, arguments))


def field_info(schema: type[BaseModel], path: str) -> FieldInfo:
    name, _, rest = path.partition(".")
    info = schema.model_fields[name]
    return field_info(bare_type(info.annotation), rest) if rest else info


def form_field(info: FieldInfo) -> forms.Field:
    """Only the type is read here; the schema checks the rest, for pages and the API alike."""
    options: dict[str, Any] = {"label": info.title, "help_text": info.description or "", "required": False}
    kind = bare_type(info.annotation)
    if isinstance(extra := info.json_schema_extra, dict) and isinstance(labels := extra.get("labels"), dict):
        return forms.ChoiceField(choices=list(labels.items()), **options)
    if ... in get_args(kind) and _holds_text(kind):
        return ListField(TextField() if bare_type(get_args(kind)[0]) is str else ValueField(), **options)
    if ... in get_args(kind):
        return NumberListField(**options)
    if get_args(kind) and all(bare_type(part) is float for part in get_args(kind)):
        return IntervalField(**options)
    if kind is bool:
        return forms.BooleanField(**options)
    if kind in (int, float):
        return ValueField(**options) if _holds_text(info.annotation) else NumberField(**options)
    long = any(getattr(limit, "max_length", 0) > 1000 for limit in info.metadata)
    return TextField(widget=forms.Textarea(attrs={"rows": 2, "cols": 12}) if long else None, **options)

"""After a conflict, a form shows the other manager's version, with only this user's own changes laid over it.

Each form carries what its fields held when it was drawn. A form whose fields are numbered gives them lasting `keys`, so
that a change stays with its row when the rows have moved.
"""

import json
from contextlib import suppress
from typing import Any

from django import forms

from elicitation.wording import listing


def _text(value: Any) -> str:
    """A field's value, in the same form whether it was stored or posted."""
    if isinstance(value, list | tuple):
        return " ".join(map(_text, value)).strip()
    if value is None or isinstance(value, bool):
        return "on" if value else ""
    return " ".join(str(value).split()).removesuffix(".0")


def _keyed(form: forms.BaseForm) -> dict[str, forms.BoundField]:
    return {getattr(form, "keys", {}).get(field.name, field.name): field for field in form}


def _stored(field: forms.BoundField) -> str:
    return _text(field.field.prepare_value(field.form.get_initial_for_field(field.field, field.name)))


def seen(form: forms.BaseForm | None) -> str:
    return json.dumps({key: [field.html_name, _stored(field)] for key, field in _keyed(form).items()} if form else {})


def rebase(form: forms.BaseForm) -> str:
    """Turns a posted form into one for the current model. Returns what the user should know before saving again."""
    data: Any = form.data
    fields, lost, both = _keyed(form), [], []
    before = {key: (field.html_name, _stored(field)) for key, field in fields.items()}
    with suppress(ValueError, TypeError, AttributeError):
        before = {key: (str(name), str(text)) for key, (name, text) in json.loads(data.get("seen", "")).items()}
    for key, (name, text) in before.items():
        field = fields.get(key)
        typed = field.field.widget.value_from_datadict(data, {}, name) if field else data.getlist(name)
        if _text(typed) == text:
            continue
        if not field:
            lost.append(f"“{_text(typed)}”")
            continue
        if _stored(field) not in (text, _text(typed)):
            both.append(f"{field.field.widget.attrs.get('aria-label', field.label)} (theirs is “{_stored(field)}”)")
        field.initial = typed
    form.is_bound, form.cleaned_data = False, {}
    form.full_clean()
    return " ".join(
        ["The form now shows their version with your changes. Check it, then save again."]
        + [f"You both changed: {listing(both)}."] * bool(both)
        + [f"You also typed {listing(lost)}, in something that they changed or removed."] * bool(lost)
    )

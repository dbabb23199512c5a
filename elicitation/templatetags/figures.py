"""The product's number formats, for templates."""

from collections.abc import Callable
from datetime import datetime
from typing import Any

from django import template
from django.utils.html import format_html

from elicitation import wording

register = template.Library()


def _or_undefined(show: Callable[[float], str]) -> Callable[[Any], str]:
    return lambda value: show(value) if isinstance(value, int | float) else value or wording.UNDEFINED


for _format in (wording.probability, wording.number, wording.percent):
    register.filter(_format.__name__, _or_undefined(_format))


@register.filter
def moment(when: datetime) -> str:
    """A time in UTC, which the browser shows in the reader's own zone."""
    return format_html('<time datetime="{}">{}</time>', when.isoformat(), f"{when:%d %b %Y, %H:%M} UTC")

"""Quantities that the panel is asked for. Those with a true value are the calibration questions."""

from typing import Literal, Self

from pydantic import Field, model_validator

from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Document, Identifier, Line, Number, Prose, refuse_duplicates
from elicitation.methods.forms import LARGEST, USUAL_LEVELS, Form, Levels
from elicitation.methods.panel import Ask


class Item(Document):
    id: Identifier = Field(title="Id")
    question: Prose = Field("", title="Question")
    unit: Line = Field("", title="Unit")
    log: bool = Field(False, title="Log scale")
    truth: Number | None = Field(None, ge=-LARGEST, le=LARGEST, title="True value")
    spanned: tuple[Number, ...] = ()  # from incomplete answers in a file, which widen its range

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.log and any(value is not None and value <= 0 for value in (self.truth, *self.spanned)):
            raise InputError(Problem("On a log scale, a value must be above 0.", "truth"))
        return self

    @property
    def title(self) -> str:
        return self.question or self.id


class Quantities(Document):
    format_version: Literal[1] = 1
    levels: Levels = Field(USUAL_LEVELS, title="Quantiles that the panel is asked for, %")
    items: tuple[Item, ...] = Field((), max_length=2_000)

    @model_validator(mode="after")
    def _check(self) -> Self:
        refuse_duplicates((item.id for item in self.items), "id")
        return self

    def form(self, item: Item) -> Form:
        return Form("quantiles", self.levels, item.log)


def asks(model: Quantities) -> list[Ask]:
    return [
        Ask(
            subject=item.id,
            text=item.title,
            prompt="Give your range"
            + f", in {item.unit}" * bool(item.unit)
            + ". Judge it yourself; do not look it up.",
            group="Quantities",
            form=model.form(item),
            truth=() if item.truth is None else (item.truth, *item.spanned),
        )
        for item in model.items
    ]

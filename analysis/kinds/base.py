"""What a kind of analysis must provide. Pages, API, workers and the command line know kinds only through this."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from typing import Any, Generic, TypedDict, TypeVar

from analysis.methods.measures import Levers
from analysis.methods.observations import Observed
from analysis.report.blocks import Builder, Headline, Tab
from analysis.report.measures import MEASURES
from elicitation.errors import InputError
from elicitation.methods.documents import Document, Json
from elicitation.methods.panel import Ask, Panel
from elicitation.methods.standard_scales import Scales
from elicitation.sheets.headers import Column
from elicitation.sheets.ratings import Ratings
from elicitation.sheets.reader import Option
from elicitation.sheets.table import Names, Table
from elicitation.sheets.writer import Rows
from elicitation.wording import listing

Model = TypeVar("Model", bound=Document)

# Told the share that is done and what is happening. It raises if the run has been cancelled.
Progress = Callable[[float, str], None]

RESULT_FORMAT = 1
DEFERRED = "deferred"  # the key that lists what a result leaves to a second run, whose model is `thorough`
DISAGREEMENT = "disagreement"  # the key under which questions are ranked by how much it moves the result
PRIVATE = "ratings"  # the key of a result under which, alone, it may say what individuals answered


def unwatched(share: float, stage: str) -> None:
    """Progress that nobody follows."""


def lazily(module: str, function: str = "compute") -> Callable[..., Any]:
    """A module's function, imported at its first call, so that its libraries stay out of the web process."""
    return lambda *arguments: getattr(import_module(module), function)(*arguments)


def stamped(result: Json) -> Json:
    return {"format_version": RESULT_FORMAT, "warnings": [], **result}


@dataclass(frozen=True)
class Chunked:
    """A `compute` in chunks that need nothing of each other. Workers share them out; called, it does them itself."""

    wanted: Callable[[Any, Iterable[Json]], int]  # how many in all, given the first so many
    chunk: Callable[[Any, int], Json]
    finish: Callable[[Any, Iterable[Json]], Json]

    def __call__(self, model: Any, panel: Panel, progress: Progress) -> Json:
        parts: list[Json] = []
        pool = ThreadPoolExecutor(os.cpu_count())
        try:
            while (wanted := self.wanted(model, parts)) > len(parts):
                parts += pool.map(partial(self.chunk, model), range(len(parts), wanted))
        finally:
            pool.shutdown(cancel_futures=True)
        return self.finish(model, parts)


@dataclass(frozen=True)
class Command(Generic[Model]):
    """`railrisk analyse NAME`: how its arguments become a model and a panel, and which blocks it prints."""

    name: str
    help: str
    add_arguments: Callable[[ArgumentParser], None]
    load: Callable[[Namespace], tuple[Model, Panel]]
    prints: tuple[Builder, ...]
    source: str = ""  # the argument whose file is named if the computation refuses its input


@dataclass(frozen=True)
class Context:
    """What a sheet is read against."""

    scales: Scales
    experts: Names = field(default_factory=Names)
    options: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Imported:
    model: Json
    summary: str
    ratings: Ratings = field(default_factory=Ratings)


@dataclass(frozen=True)
class ModelTable(Generic[Model]):
    """A part of a model that is imported and exported as a sheet."""

    key: str
    title: str
    help: str
    columns: Callable[[Model], Sequence[Column]]
    read: Callable[[Table, Model, Context], Imported]
    write: Callable[[Model], Rows]
    options: Callable[[Model], Sequence[Option]] = field(default=lambda model: ())


@dataclass(frozen=True)
class Opened:
    model: Json
    notes: Sequence[str] = ()  # what the files held and the model does not
    ratings: Ratings = field(default_factory=Ratings)


@dataclass(frozen=True)
class Formats(Generic[Model]):
    """Other tools' files. `read` takes each file's bytes by name, and an option."""

    help: str
    read: Callable[[Mapping[str, bytes], str], Opened]
    writers: Mapping[str, tuple[str, Callable[[Model, Panel], bytes]]]  # by extension, with the format's name
    option: str = ""  # what the user may say about the files

    def write(self, extension: str, model: Model, panel: Panel) -> bytes:
        if extension not in self.writers:
            raise InputError(
                f"The model can be written as {listing((f'.{each}' for each in self.writers), joint='or')}."
            )
        return self.writers[extension][1](model, panel)


class Figure(TypedDict):
    """A probability that a hazard can take. A yearly one is of at least one occurrence in a year."""

    title: str
    value: float
    yearly: bool
    caveat: str  # what must be said wherever the value is used, if anything


@dataclass(frozen=True)
class Example(Generic[Model]):
    study: str
    brief: str
    name: str
    note: str  # which inputs are published, and which are filled in
    load: Callable[[], tuple[Model, Panel]]
    measures: Sequence[Json] = ()
    budget: float | None = None
    sequel: str = ""  # a module whose `build(study, user)` takes the study further


@dataclass(frozen=True)
class Kind(Generic[Model]):
    title: str
    purpose: str
    schema: type[Model]
    compute: Callable[[Model, Panel, Progress], Json]
    headline: Callable[[Model, Json], Headline]
    tabs: tuple[Tab, ...]
    example: Example[Model]
    commands: tuple[Command[Model], ...]
    blank: Callable[[str], Json] = field(default=lambda name: {})  # a model to start from, given the analysis's name
    asks: Callable[[Model], Sequence[Ask]] = field(default=lambda model: ())
    check: Callable[[Model, Scales], None] = field(default=lambda model, scales: None)  # at each save
    tables: tuple[ModelTable[Model], ...] = ()
    formats: Formats[Model] | None = None
    made_from: Mapping[str, Callable[[Any, Panel], Json]] = field(default_factory=dict)  # other kinds, by name
    confidential: bool = False  # only managers may see its model
    figures: Callable[[Model, Json], Mapping[str, Figure]] = field(default=lambda model, result: {})
    levers: Levers[Any] | None = None  # what measures can change
    # The model with observations in it, for a run to freeze; and what refuses one that it cannot take.
    observe: Callable[[Json, Observed], Json] | None = None
    check_observed: Callable[[Model, str, str | None], None] = field(default=lambda model, event, unit: None)
    heavy_modules: tuple[str, ...] = ()  # which workers import before their first job

    def run(self, model: Model, panel: Panel, progress: Progress = unwatched) -> Json:
        return stamped(self.compute(model, panel, progress))

    @property
    def takes_observations(self) -> bool:
        return self.observe is not None

    @property
    def views(self) -> tuple[Tab, ...]:
        """Its own tabs, and that of measures if it takes any."""
        return (*self.tabs, *[MEASURES] * bool(self.levers))

    @property
    def builders(self) -> dict[str, Any]:
        return {builder.__name__: builder for tab in self.views for builder in tab.builders}

    def tab_of(self, block: str) -> str:
        return next((tab.key for tab in self.views for builder in tab.builders if builder.__name__ == block), "")

"""An editable grid over one list in a model."""

from collections import Counter
from collections.abc import Mapping, Sequence
from copy import deepcopy
from typing import Any, ClassVar

from django import forms
from django.core.paginator import Paginator
from django.http import QueryDict

from analysis.pages.schema_fields import form_field
from elicitation.errors import InputError
from elicitation.methods.documents import Document, Json

PAGE_ROWS = 30
Path = tuple[str, ...]


class Grid(forms.Form):
    """One page of rows, then some empty ones. A subclass names the list and the schema of its rows."""

    section: ClassVar[str]
    schema: ClassVar[type[Document]]
    identity: ClassVar[str] = ""  # the field whose change is a rename
    spare_rows: ClassVar[int] = 4

    def __init__(
        self,
        data: QueryDict | None,
        model: Json,
        names: Sequence[str],
        own_fields: Mapping[Path, forms.Field] | None = None,
        page: str | None = None,
    ) -> None:
        super().__init__(data, prefix=self.section)
        self.columns: dict[Path, forms.Field] = {(name,): form_field(self.schema.model_fields[name]) for name in names}
        self.columns |= own_fields or {}
        self.stored: list[Json] = model[self.section]
        self.page = Paginator(range(len(self.stored)), PAGE_ROWS).get_page(page)
        self.numbers = [*self.page, *range(len(self.stored), len(self.stored) + self.spare_rows)]
        for n in self.numbers:
            for column, (path, prototype) in enumerate(self.columns.items()):
                self.fields[f"{n}-{column}"] = field = deepcopy(prototype)
                field.required = False
                field.widget.attrs |= {"aria-label": f"{field.label}, row {n + 1}", "data-column": path[0]}
                if n < len(self.stored):
                    field.initial = (self.stored[n][path[0]] if path[1:] else self.stored[n]).get(path[-1])
            if n < len(self.stored):
                box = forms.CheckboxInput(attrs={"aria-label": f"Delete row {n + 1}"})
                self.fields[f"{n}-delete"] = forms.BooleanField(required=False, widget=box)

    @property
    def keys(self) -> dict[str, str]:
        """A row is known by its identity, or else by all that it holds."""
        keys: dict[str, str] = {}
        met = Counter[str]()
        for n in self.numbers:
            row = "" if n >= len(self.stored) else str(self.stored[n].get(self.identity, self.stored[n]))
            met[row] += 1
            names = [*enumerate(self.columns), ("delete", ())]
            keys |= {f"{n}-{name}": f"{row} {met[row]} {'.'.join(path)}" for name, path in names}
        return keys

    def titles(self) -> list[Any]:
        return [field.label for field in self.columns.values()]

    def rows(self) -> list[tuple[list[forms.BoundField], Any]]:
        return [
            (
                [self[f"{n}-{column}"] for column in range(len(self.columns))],
                self[f"{n}-delete"] if n in self.page else "",
            )
            for n in self.numbers
        ]

    def deleted(self) -> list[str]:
        return [self.stored[n][self.identity] for n in self.page if self.cleaned_data[f"{n}-delete"]]

    def complete(self, row: Json, rows: list[Json]) -> None:
        """Fills in what a new row may leave out."""

    def write(self, model: Json) -> dict[str, str]:
        """Returns the renames."""
        rows: list[Json] = []
        renames, numbers = {}, set(self.numbers)
        for n in range(self.numbers[-1] + 1):
            if n not in numbers:
                rows.append(self.stored[n])
            elif (row := self._typed(n)) is not None:
                if n >= len(self.stored):
                    self.complete(row, rows)
                elif self.identity and row.get(self.identity) != self.stored[n][self.identity]:
                    renames[self.stored[n][self.identity]] = row.get(self.identity, "")
                rows.append(row)
                self._check(n, row)
        if self.errors:
            raise InputError("Nothing is saved yet. Mend the marked cells.")
        model[self.section] = rows
        return renames

    def _typed(self, n: int) -> Json | None:
        """None for a row that is deleted, or was left empty."""
        values = {path: self.cleaned_data[f"{n}-{column}"] for column, path in enumerate(self.columns)}
        filled = {path: value for path, value in values.items() if value not in (None, "")}
        untouched = all(v is False or isinstance(self.columns[path], forms.ChoiceField) for path, v in filled.items())
        if self.cleaned_data.get(f"{n}-delete") or (untouched and n >= len(self.stored)):
            return None
        shown = {path[0] for path in self.columns}
        row = {key: value for key, value in self.stored[n].items() if key not in shown} if n in self.page else {}
        for path, value in filled.items():
            (row.setdefault(path[0], {}) if path[1:] else row)[path[-1]] = value
        return row

    def _check(self, n: int, row: Json) -> None:
        try:
            self.schema.parse(row)
        except InputError as error:
            places = [".".join(path) for path in self.columns]
            for problem in error.problems:
                self.add_error(f"{n}-{places.index(problem.place) if problem.place in places else 0}", problem.message)

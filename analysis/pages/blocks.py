"""A block as a page shows it: its table sorted, filtered and cut into pages."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import urlencode

from django.core.paginator import Page, Paginator
from django.urls import reverse

from analysis.models import Run
from analysis.report.blocks import Block, raw

PAGE_ROWS = 64


@dataclass
class ShownBlock:
    run: Run
    key: str
    block: Block
    query: Mapping[str, Any]

    @property
    def url(self) -> str:
        return reverse("block", args=[self.run.pk, self.key])

    @property
    def options(self) -> list[tuple[str, str]]:
        """As pairs: a template would take a node called "items" for the dictionary's method."""
        return list(self.block.picker.options.items()) if self.block.picker else []

    @property
    def pick(self) -> str:
        return self.block.picker.chosen if self.block.picker else ""

    @property
    def table_is_open(self) -> bool:
        return not (self.block.figure or self.block.svg) or "sort" in self.query

    @cached_property
    def sort(self) -> int:
        """The column, from 1 and negative for descending; 0 for the block's own order."""
        columns = len(self.block.headings)
        return next((n for n in range(-columns, columns + 1) if str(n) == self.query.get("sort")), 0)

    def link(self, sort: int, page: int = 1) -> str:
        return f"{self.url}?{urlencode({'pick': self.pick, 'sort': sort, 'page': page})}"

    @property
    def page_link(self) -> str:
        return self.link(self.sort).removesuffix("1")

    def headings(self) -> list[dict[str, Any]]:
        return [
            {
                "title": heading.title,
                "numeric": heading.is_numeric,
                "order": {n: "ascending", -n: "descending"}.get(self.sort),
                "link": self.link(-n if self.sort == n else n),
            }
            for n, heading in enumerate(self.block.headings, start=1)
        ]

    @cached_property
    def page(self) -> Page:
        rows = list(self.block.rows)
        if self.sort:
            column = abs(self.sort) - 1
            filled = [row for row in rows if row[column] is not None]
            filled.sort(key=lambda row: _natural(raw(row[column])), reverse=self.sort < 0)
            rows = filled + [row for row in rows if row[column] is None]
        return Paginator(rows, PAGE_ROWS).get_page(self.query.get("page"))

    def rows(self) -> list[list[dict[str, Any]]]:
        return self.block.shown_rows(self.page)


def _natural(value: Any) -> tuple[str, float]:
    """So that X9 comes before X10."""
    if not isinstance(value, str) or value in ("inf", "-inf"):
        return "", float(value)
    stem = value.rstrip("0123456789")
    return stem.casefold(), float(value[len(stem) :] or 0)

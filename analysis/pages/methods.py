"""Each kind's method page: the same text as in the docs."""

from functools import cache
from pathlib import Path

import markdown
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render

from analysis.kinds import SLUGS

_PACKAGE = Path(__file__).parents[1]
# A wheel carries a copy of the pages; a checkout has them in docs/.
_FOLDERS = (_PACKAGE / "method_pages", _PACKAGE.parent / "docs" / "methods")


@cache
def _html(slug: str) -> str:
    source = next(path for folder in _FOLDERS if (path := folder / f"{slug}.md").exists())
    html = markdown.markdown(source.read_text("utf-8"), extensions=["tables", "fenced_code"])
    return html.replace("<table>", '<div class="scroll" tabindex="0"><table>').replace("</table>", "</table></div>")


def method(request: HttpRequest, slug: str) -> HttpResponse:
    if slug not in SLUGS:
        raise Http404
    return render(request, "analysis/method.html", {"html": _html(slug)})

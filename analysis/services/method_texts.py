"""Each kind's method: the same text as in the docs."""

from functools import cache
from pathlib import Path

import markdown

_PACKAGE = Path(__file__).parents[1]
# A wheel carries a copy of the pages; a checkout has them in docs/.
_FOLDERS = (_PACKAGE / "method_pages", _PACKAGE.parent / "docs" / "methods")


@cache
def method_html(slug: str, top: int = 1) -> str:
    """`top` is the level of its title."""
    source = next(path for folder in _FOLDERS if (path := folder / f"{slug}.md").exists())
    extensions, options = ["tables", "fenced_code", "toc"], {"toc": {"baselevel": top}}
    html = markdown.markdown(source.read_text("utf-8"), extensions=extensions, extension_configs=options)
    return html.replace("<table>", '<div class="scroll" tabindex="0"><table>').replace("</table>", "</table></div>")

"""Taking one expert's personal details out of texts and documents, while every number stays."""

import re
from collections.abc import Collection, Iterator
from typing import Any

from elicitation.methods.documents import Json
from elicitation.methods.profiles import Profile


def words_in(document: Any) -> Iterator[str]:
    """Every key and text."""
    if isinstance(document, str):
        yield document
    elif isinstance(document, dict | list):
        for part in [*document, *document.values()] if isinstance(document, dict) else document:
            yield from words_in(part)


class Eraser:
    """`codes` are all that the expert has had, and `words` whatever must go. Each of those becomes `code`."""

    def __init__(self, codes: Collection[str], words: Collection[str], code: str) -> None:
        self.codes, self.words, self.code = codes, words, code
        longest_first = sorted(words, key=len, reverse=True)
        self._mention = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, longest_first)) or '(?!)'})(?!\w)")

    def text(self, text: str) -> str:
        return self._mention.sub(lambda _: self.code, text)

    def document(self, value: Any, panel_codes: Collection[str], own: Collection[str]) -> Any:
        """`own` are the model's words, which stay even if they mention the expert."""
        if isinstance(value, str):
            return value if value in own else self.text(value)
        if isinstance(value, list):
            return [self.document(each, panel_codes, own) for each in value]
        if not isinstance(value, dict):
            return value
        by_expert = all(key in panel_codes for key in value)  # and not a field that happens to be spelt like a code
        return {
            self.code if by_expert and key in self.words else key: self.document(each, panel_codes, own)
            for key, each in value.items()
        }

    def panel(self, panel: Json, panel_codes: Collection[str]) -> Json:
        experts = [Profile.parse(e).erased().dump() if e["code"] in self.codes else e for e in panel["experts"]]
        personal = {"experts": experts} | {key: panel[key] for key in ("answers", "reasons", "seeds")}
        return panel | self.document(personal, panel_codes, set(words_in(panel["scales"])))

"""Taking one expert's personal details out of texts and documents, while every number stays."""

import re
from collections.abc import Callable, Collection, Iterator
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
        # A single letter is also a word, and a short code in another case may be. Names and addresses come in any case.
        forms = [
            re.escape(word) if len(word) < 5 else f"(?i:{re.escape(word)})"
            for word in sorted(words, key=len, reverse=True)
            if len(word) > 1
        ]
        self._mention = re.compile(rf"(?<!\w)(?:{'|'.join(forms) or '(?!)'})(?!\w)")

    def text(self, text: str) -> str:
        return self.code if text in self.words else self._mention.sub(lambda _: self.code, text)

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

    def panel(self, panel: Json) -> Json:
        def renamed(code: str) -> str:
            return self.code if code in self.words else code

        def by_expert(row: Json, change: Callable[[Any], Any] = lambda value: value) -> Json:
            return {renamed(code): change(value) for code, value in row.items()}

        return panel | {
            "experts": [
                Profile.parse(each).erased().dump() | {"code": renamed(each["code"])}
                if each["code"] in self.codes
                else each
                for each in panel["experts"]
            ],
            "answers": {key: by_expert(row) for key, row in panel["answers"].items()},
            "reasons": {key: by_expert(row, self.text) for key, row in panel["reasons"].items()},
            "seeds": [seed | {"answers": by_expert(seed["answers"])} for seed in panel["seeds"]],
        }

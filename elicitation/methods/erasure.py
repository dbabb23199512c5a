"""Taking one expert's personal details out of texts and documents, while every number stays."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from functools import cached_property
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


class Redactor:
    """Replaces each of some words by its own stand-in, wherever it stands whole."""

    def __init__(self, stand_ins: Mapping[str, str]) -> None:
        self.stand_ins = stand_ins

    @cached_property
    def _mentions(self) -> tuple[re.Pattern[str], list[str]]:
        """A pattern with a group for each word, and the words."""
        # A single letter is also a word, and a short code in another case may be. Names and addresses come in any case.
        words = sorted((word for word in self.stand_ins if len(word) > 1), key=len, reverse=True)
        forms = (f"(?{'i' * (len(word) >= 5)}:{re.escape(word)})()" for word in words)
        return re.compile(rf"(?<!\w)(?:{'|'.join(forms) or '(?!)'})(?!\w)"), words

    def text(self, text: str) -> str:
        pattern, words = self._mentions
        return self.stand_ins.get(text) or pattern.sub(lambda m: self.stand_ins[words[(m.lastindex or 1) - 1]], text)

    def document(self, value: Any, panel_codes: Collection[str], own: Collection[str]) -> Any:
        """`own` are the model's words, which stay even if they mention an expert."""
        if isinstance(value, str):
            return value if value in own else self.text(value)
        if isinstance(value, list):
            return [self.document(each, panel_codes, own) for each in value]
        if not isinstance(value, dict):
            return value
        by_expert = all(key in panel_codes for key in value)  # and not a field that happens to be spelt like a code
        return {
            self.stand_ins.get(key, key) if by_expert else key: self.document(each, panel_codes, own)
            for key, each in value.items()
        }


class Eraser(Redactor):
    """For one expert: `codes` are all that they have had, and `words` whatever must go. Each becomes `code`."""

    def __init__(self, codes: Collection[str], words: Collection[str], code: str) -> None:
        super().__init__(dict.fromkeys(words, code))
        self.codes, self.code = codes, code

    def panel(self, panel: Json) -> Json:
        def renamed(code: str) -> str:
            return self.stand_ins.get(code, code)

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

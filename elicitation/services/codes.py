"""The codes that stand for a study's experts."""

from itertools import count

from elicitation.models import Expert, Study
from elicitation.sheets.table import folded


class Codes:
    """Every code that the study's runs may hold, in any case. None passes from one expert to another."""

    def __init__(self, study: Study) -> None:
        self._holders: dict[str, Expert] = {}
        self._numbers = count(1)
        for expert in study.experts.all():
            self.keep(expert)

    def keep(self, expert: Expert) -> None:
        self._holders |= {folded(code): expert for code in (*expert.former_codes, expert.code)}

    def other_holder(self, code: str, expert: Expert) -> Expert | None:
        return None if (holder := self._holders.get(folded(code))) == expert else holder

    def free(self) -> str:
        return next(f"E{n}" for n in self._numbers if f"e{n}" not in self._holders)

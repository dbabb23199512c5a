"""An expert's standing, scored 1 to 5 on four criteria."""

from bisect import bisect_right
from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from elicitation.errors import InputError, Problem
from elicitation.methods.documents import Document, Identifier, Number
from elicitation.wording import listing, plain

Criterion = Literal["position", "service_years", "education", "age"]
CRITERIA = {"position": "Position", "service_years": "Years of service", "education": "Education", "age": "Age"}
POSITIONS = {
    "Director": 5,
    "Chief engineer": 5,
    "Senior academic": 5,
    "Manager": 4,
    "Junior academic": 4,
    "Engineer": 3,
    "Technician": 2,
    "Worker": 1,
}
EDUCATIONS = {"PhD": 5, "Master": 4, "Bachelor": 3, "HND": 2, "School": 1}
_OTHER_WORDS = {
    "PhD": ("ph d", "doctorate", "doctor"),
    "Master": ("masters", "master s", "master s degree", "msc", "meng"),
    "Bachelor": ("bachelors", "bachelor s", "bachelor s degree", "bsc", "beng"),
    "HND": ("higher national diploma",),
    "School": ("school level", "high school", "secondary school"),
}


def recognise(text: str, grades: dict[str, int]) -> str:
    """The position or education that `text` names."""
    for grade in grades:
        if plain(text) in (plain(grade), *_OTHER_WORDS.get(grade, ())):
            return grade
    raise InputError(f"“{text}” is not one of {listing(grades, joint='or')}.")


class Profile(Document):
    """What weights an expert. The code stands for them in results; their name never enters a run."""

    code: Identifier
    position: str | None = None
    service_years: Annotated[Number, Field(ge=0, le=80)] | None = None
    education: str | None = None
    age: Annotated[Number, Field(ge=14, le=120)] | None = None
    weight_override: Annotated[Number, Field(ge=0, le=1)] | None = None
    kept_scores: dict[Criterion, Annotated[int, Field(ge=1, le=5)]] | None = None  # of details that were erased

    @model_validator(mode="after")
    def _check(self) -> Self:
        for field, grades in (("position", POSITIONS), ("education", EDUCATIONS)):
            if (grade := getattr(self, field)) is not None and grade not in grades:
                raise InputError(Problem(f"“{grade}” is not one of {listing(grades, joint='or')}.", field))
        if self.age is not None and (self.service_years or 0) >= self.age:
            message = f"{self.service_years:g} years of service do not fit an age of {self.age:g}. Are they swapped?"
            raise InputError(Problem(message, "service_years"))
        return self

    @property
    def scores(self) -> dict[str, int]:
        """The score on each criterion that is known."""
        scores = {
            "position": POSITIONS.get(self.position or ""),
            "service_years": _band(self.service_years, (5, 10, 15), over=20),
            "education": EDUCATIONS.get(self.education or ""),
            "age": _band(self.age, (30, 40, 50), over=60),
        }
        return {c: score for c in get_args(Criterion) if (score := scores[c] or (self.kept_scores or {}).get(c))}

    def erased(self) -> "Profile":
        """With the same weight, and nothing else."""
        return Profile.parse({"code": self.code, "weight_override": self.weight_override, "kept_scores": self.scores})


def _band(years: float | None, starts: tuple[int, ...], over: int) -> int | None:
    if years is None:
        return None
    return 5 if years > over else 1 + bisect_right(starts, years)

"""Validated, frozen JSON documents: the form in which models and panels are stored and exchanged."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from elicitation.errors import InputError, Problem
from elicitation.wording import listing, shorten

Json = dict[str, Any]
_IN_WORDS = re.compile("[\u00a0\u202f\u3000\u200c\u200d]")  # spaces and joiners that ordinary names hold


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise InputError(f"A number is needed, not {json.dumps(value)}.")
    return value


def checked_probability(value: float) -> float:
    if not 0 <= value <= 1:
        raise InputError(f"A probability lies between 0 and 1, and {value!r} does not.")
    return value


def _storable(text: str) -> str:
    if "\0" in text:
        raise InputError("Text cannot hold a NUL character.")
    return text


def _printable(text: str) -> str:
    if not (text.isprintable() or _IN_WORDS.sub("", text).isprintable()):
        raise InputError(f"The id {text!r} holds a line break or another character that cannot be shown.")
    return text


NOT_BOOLEAN = BeforeValidator(_not_boolean)  # bounds before it are checked in compiled code, and after it in Python
Number = Annotated[float, NOT_BOOLEAN]
Whole = Annotated[int, NOT_BOOLEAN]
Probability = Annotated[Number, AfterValidator(checked_probability)]
Identifier = Annotated[str, Field(min_length=1, max_length=100), AfterValidator(_printable)]
Line = Annotated[str, Field(max_length=1000), AfterValidator(_storable)]
Prose = Annotated[str, Field(max_length=5000), AfterValidator(_storable)]


def choice(title: str, labels: dict[str, str], default: str, description: str = "") -> Any:
    """A field that takes one of some words, each with the label that forms show for it."""
    return Field(default, title=title, description=description, json_schema_extra={"labels": dict(labels)})


def refuse_duplicates(ids: Iterable[str], what: str) -> None:
    if twice := [f"“{id_}”" for id_, n in Counter(ids).items() if n > 1]:
        raise InputError(f"Duplicate {what}: {listing(twice)}. Each may be used once.")


class Document(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, str_strip_whitespace=True, coerce_numbers_to_str=True
    )

    @classmethod
    def parse(cls, data: object) -> Self:
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            found = error.errors()
            # A list that is too short only because its entries were refused is no fault of its own.
            within = {details["loc"][:n] for details in found for n in range(len(details["loc"]))}
            own = (each for each in found if not (each["type"] == "too_short" and each["loc"] in within))
            raise InputError(*(problem for details in own for problem in _problems(details))) from None

    def dump(self) -> Json:
        return self.model_dump(mode="json", exclude_none=True)


def _problems(details: ErrorDetails) -> Iterator[Problem]:
    # Pydantic names a union's branch in the path; ours are tagged in brackets, which mean nothing to users.
    path = [str(part) for part in details["loc"] if not str(part).startswith("[")]
    if isinstance(cause := details.get("ctx", {}).get("error"), InputError):
        for problem in cause.problems:
            yield Problem(problem.message, ".".join(filter(None, [*path, problem.place])))
        return
    known = {
        "missing": "This is required.",
        "extra_forbidden": "No such setting is known. Is it misspelt?",
        "model_type": "An object with named fields is needed here.",
    }
    message = details["msg"].replace("Input should", "This should").replace("String should", "This should")
    given = shorten(repr(details["input"]), 60)
    yield Problem(known.get(details["type"], f"{message}; it is {given}."), ".".join(path))


def load_json(text: str) -> Any:
    """JSON in which no key stands twice: the usual parser would keep the last one and say nothing."""

    def unique(pairs: list[tuple[str, Any]]) -> Json:
        refuse_duplicates((key.strip() for key, _ in pairs), "id or key")
        return dict(pairs)

    try:
        return json.loads(text, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(Problem(f"This is not valid JSON. {error.msg}.", place)) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("The JSON holds a number with too many digits.") from None
    except RecursionError:
        raise InputError("The JSON is nested too deeply.") from None

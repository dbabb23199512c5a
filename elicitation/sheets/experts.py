"""A sheet of experts and their profiles."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from elicitation.methods.profiles import EDUCATIONS, POSITIONS, Profile, recognise
from elicitation.sheets.headers import Column
from elicitation.sheets.table import Names, Table

COLUMNS = (
    Column("code", "Expert", ("id", "expert id", "expert code", "no")),
    Column("name", "Name", ("full name", "expert name")),
    Column("email", "E-mail", ("mail", "e-mail address")),
    Column("position", "Position", ("job", "job title", "role", "professional position")),
    Column("service_years", "Years of service", ("service", "experience", "years", "service time")),
    Column("education", "Education", ("degree", "education level", "qualification")),
    Column("age", "Age"),
    Column("weight_override", "Weight override", ("weight",)),
)


@dataclass(frozen=True)
class ExpertRow:
    profile: Profile
    name: str
    email: str


def read_experts(table: Table) -> list[ExpertRow]:
    """One for each of the table's rows. Without a column of codes, the name is the code."""
    if not (table.has("code") or table.has("name")):
        raise table.refuse("No column names the experts. Head one “Expert”, or choose the column for “code”.")
    table.note_unread()
    key = "code" if table.has("code") else "name"
    fields: dict[str, list[Any]] = {
        "code": table.texts(key),
        "position": table.values("position", partial(recognise, grades=POSITIONS)),
        "education": table.values("education", partial(recognise, grades=EDUCATIONS)),
        **{name: table.numbers(name) for name in ("service_years", "age", "weight_override")},
    }
    experts, seen = [], Names()
    for n, (name, email) in enumerate(zip(table.texts("name"), table.texts("email"), strict=True)):
        if profile := table.build(n, partial(Profile.parse, {field: cells[n] for field, cells in fields.items()})):
            if seen.find(profile.code):
                table.complain(n, key, f"Duplicate id: “{profile.code}” is in an earlier row too.")
            seen.find_or_add(profile.code)
            experts.append(ExpertRow(profile, name, email))
    table.check()
    return experts

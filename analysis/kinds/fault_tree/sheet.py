"""The basic events as a sheet."""

import re

from analysis.kinds.listings import yes_or_no
from analysis.kinds.trees import events_table
from elicitation.sheets.headers import Column
from elicitation.sheets.table import Table


def _value(text: str, table: Table) -> float | str:
    return text if re.search(r"[^\W\deE]|^[eE]|[(*]", text) else table.number(text)


_VALUES = (
    Column("probability", "Probability", ("p", "known probability", "prior")),
    Column("rate", "Rate per hour", ("failure rate per hour",), loose=False),
    *(
        Column(key, key.replace("_", " ").capitalize(), rare=True, loose=False)
        for key in (
            "repair_rate",
            "on_demand",
            "test_interval",
            "first_test",
            "weibull_scale",
            "weibull_shape",
            "weibull_shift",
        )
    ),
)
EVENTS = events_table(
    "An event with no value asks the panel. Rates are per hour, and times in hours.",
    dict.fromkeys(_VALUES, _value)
    | {Column("house", "House", rare=True, loose=False): lambda text, table: yes_or_no()(text)},
)

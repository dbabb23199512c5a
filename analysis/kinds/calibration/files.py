"""Questions and answers from and to Excalibur's files, and as a sheet."""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from pathlib import Path

from analysis.formats import excalibur
from analysis.kinds import files
from analysis.kinds.base import Formats, Opened
from analysis.kinds.calibration.model import Item, Quantities
from analysis.kinds.listings import listing_table, yes_or_no
from elicitation.errors import InputError, naming
from elicitation.methods.panel import Panel
from elicitation.sheets.headers import Column
from elicitation.sheets.ratings import Ratings
from elicitation.wording import listing

EXAMPLE = Path(__file__).parent / "example"
QUESTIONS = listing_table(
    "items",
    "Questions",
    "A row for each quantity. One with a true value is a calibration question.",
    Item,
    (
        Column("id", "Id", ("item", "no"), required=True),
        Column("question", "Question", ("text", "description")),
        Column("unit", "Unit"),
        Column("log", "Log scale", ("log", "logarithmic")),
        Column("truth", "True value", ("realisation", "realization", "answer")),
    ),
    words={"question": str, "unit": str, "log": yes_or_no(yes=("log",), no=("uni", "linear"))},
)


def read(given: Mapping[str, bytes], option: str) -> Opened:
    names = sorted(given, key=lambda name: not excalibur.is_answers(given[name]))
    if len(names) != 2 or [excalibur.is_answers(given[name]) for name in names] != [True, False]:
        raise InputError(f"{listing(names)}: Two files are needed, the answers (.dtt) and the true values (.rls).")
    with naming(names[0]):
        levels, items, answers = excalibur.read_answers(given[names[0]])
    with naming(names[1]):
        truths = excalibur.read_truths(given[names[1]])
    for id_ in items.keys() & truths.keys():
        items[id_] |= {"truth": truths[id_][0], "question": items[id_]["question"] or truths[id_][1]}
    with naming(listing(names)):
        model = Quantities.parse({"levels": levels, "items": list(items.values())})
    for item in model.items:
        for expert, values in answers.get(item.id, {}).items():
            with naming(f"{names[0]}, expert {expert}, item {item.id}"):
                model.form(item).checked(values)
    strays = [id_ for id_ in truths if id_ not in items]
    return Opened(
        model.dump(),
        [f"Nobody was asked these, so they are left out: {listing(strays)}."] * bool(strays),
        Ratings(answers),
    )


def _answers(model: Quantities, panel: Panel) -> bytes:
    return excalibur.write_answers(model.levels, model.dump()["items"], {i.id: panel.given(i.id) for i in model.items})


FORMATS: Formats[Quantities] = Formats(
    "Excalibur's .dtt and .rls, both at once. Their experts join the panel, and their answers count.",
    read,
    {
        "dtt": ("Answers (.dtt)", _answers),
        "rls": ("True values (.rls)", lambda model, _: excalibur.write_truths(model.dump()["items"])),
    },
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("answers", type=Path, metavar="ANSWERS.dtt")
    parser.add_argument("truths", type=Path, metavar="TRUTHS.rls")


def load(arguments: Namespace) -> tuple[Quantities, Panel]:
    opened = files.open_files(FORMATS, [arguments.answers, arguments.truths])
    return Quantities.parse(opened.model), files.panel_of(opened.ratings, [], {}, {})


def load_example() -> tuple[Quantities, Panel]:
    example = files.read_json(EXAMPLE / "calibration.json")
    return Quantities.parse(example["model"]), Panel.parse(example["panel"])

"""The workbook in which an expert answers offline."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from elicitation.methods.scales import CANNOT_JUDGE, Scale
from elicitation.sheets.writer import Cell, add_sheet, save

FORMAT = "RailRisk questionnaire, format 1"
HEADER = (
    "Group",
    "Question",
    "Details",
    "What to judge",
    "Your answer",
    "Your reason",
    "Question number",
    "Expert",
    "Answer when sent",
)


class Line(NamedTuple):
    number: int
    group: str
    text: str
    description: str
    prompt: str
    answer: str
    reason: str
    scale: Scale | None


def write_questionnaire(study: str, brief: str, expert: str, lines: Sequence[Line]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.worksheet.datavalidation import DataValidation

    book = Workbook(write_only=True)
    how = "On the sheet “Questions”, choose each answer from its list. The sheet “Terms” says what the terms mean."
    about = [[study], [brief], [how], ["Leave the last three columns as they are, and send the file back."], [FORMAT]]
    add_sheet(book, "Read me", about, widths=[110])
    rows: list[list[Any]] = [[*line[1:7], line.number, expert, line.answer] for line in lines]
    questions = add_sheet(book, "Questions", [HEADER, *rows], widths=[22, 40, 40, 32, 18, 32, 10, 10, 14])

    cells: dict[Scale, list[str]] = defaultdict(list)
    for row, line in enumerate(lines, start=2):
        if line.scale:
            cells[line.scale].append(f"E{row}")
    terms: list[list[Cell]] = [["Scale", "Term", "Meaning"]]
    for scale, references in cells.items():
        first = len(terms) + 1
        for term in scale.terms:
            words = term.worded("the first", "the second")
            comparing = scale.shape == "comparison"
            meaning = words if comparing else f"{term.description} {scale.meaning(term)}".strip()
            terms.append([scale.name, term.code if comparing else words, meaning])
        terms.append([scale.name, CANNOT_JUDGE, ""])
        choices = f"Terms!$B${first}:$B${len(terms)}"
        questions.data_validations.append(
            DataValidation(
                "list", formula1=choices, sqref=" ".join(references), allow_blank=True, showErrorMessage=True
            )
        )
    add_sheet(book, "Terms", terms)
    return save(book)

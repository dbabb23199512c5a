"""XLSX workbooks, read by calamine. What it would pass over in silence is looked for in the XML."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator

from defusedxml import ElementTree
from python_calamine import CalamineSheet, CalamineWorkbook

from elicitation.errors import InputError
from elicitation.sheets import workbook
from elicitation.sheets.workbook import Sheet, StoredNumber, UnsavedFormula, bounded, put

_CELL = rb"<(?:\w+:)?c\s"
_REFERENCE = rb"""r=["']([A-Za-z]+)([0-9]+)["']"""
_FILLED = re.compile(_CELL + rb"(?:[^>]*?\s)??" + _REFERENCE + rb"[^>]*(?<!/)>")
_HIDDEN = re.compile(rb'<row r="([0-9]+)"[^>]*\shidden="(?:1|true)"')
_ERROR = re.compile(_CELL + _REFERENCE + rb'[^>]*t="e"[^>]*>(?:<f[^>]*>(?:[^<]*</f>)?)?<v>([^<]*)')
_UNSAVED = re.compile(_CELL + _REFERENCE + rb'(?![^>]*t="str")[^>]*><f[^>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>')


def is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("This is an old .xls file, or one with a password. Save it as XLSX or CSV, without one.")
    return data.startswith(b"PK\x03\x04")


def read_workbook(data: bytes) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > (most := workbook.MAX_UNPACKED_BYTES):
                raise InputError(f"The workbook unpacks to more than the limit of {most // 2**20} MB.")
            sheets = list(_worksheets(archive))
        workbook.check_cells(sum(_extent(xml) for _, xml in sheets))  # calamine lays out each rectangle whole
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [_sheet(book.get_sheet_by_name(name), xml) for name, xml in sheets]
    except InputError:
        raise
    except Exception as error:  # a damaged file surfaces as almost any exception
        raise InputError("The file is damaged, or is not an XLSX workbook. Save it again as XLSX or CSV.") from error


def _worksheets(archive: zipfile.ZipFile) -> Iterator[tuple[str, bytes]]:
    links = {link.get("Id"): link for link in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/{*}sheet"):
        link = links[next(value for name, value in sheet.items() if name.endswith("}id"))]
        if link.attrib["Type"].endswith("/worksheet"):
            yield sheet.attrib["name"], archive.read(posixpath.join("/xl", link.attrib["Target"])[1:])


def _column(letters: bytes) -> int:
    """From 1."""
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def _extent(xml: bytes) -> int:
    """The cells from A1 to the last row and column that hold something."""
    workbook.check_rows(xml.count(b"</row>") - workbook.HEADROOM)
    columns, rows = {b"A"}, {b"1"}
    for found in _FILLED.finditer(xml):
        columns.add(found[1])
        rows.add(found[2])
    workbook.check_rows(last := max(map(int, rows)) - workbook.HEADROOM)
    return (last + workbook.HEADROOM) * max(map(_column, columns))


def _sheet(source: CalamineSheet, xml: bytes) -> Sheet:
    rows = [
        [value.strip() if type(value) is str else _text(value) for value in row]
        for row in source.to_python(skip_empty_area=False)
    ]
    marks = [(column, row, text.decode()) for column, row, text in _ERROR.findall(xml)] if b't="e"' in xml else []
    if b"</f>" in xml:
        marks += [(column, row, UnsavedFormula("a formula")) for column, row in _UNSAVED.findall(xml)]
    for column, row, text in marks:
        rows += [[] for _ in range(int(row) - len(rows))]
        put(rows[int(row) - 1], _column(column) - 1, text)
    sheet = Sheet(source.name, bounded(rows))
    sheet.hidden = [int(number) - 1 for number in _HIDDEN.findall(xml)] if b"hidden=" in xml else []
    for (top, left), (bottom, right) in source.merged_cell_ranges or []:
        sheet.merged.append(
            (range(top, min(bottom + 1, len(sheet.rows))), range(left, min(right + 1, workbook.MAX_COLUMNS)))
        )
    workbook.check_cells(sum(len(rows) * len(columns) for rows, columns in sheet.merged))
    return sheet


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return StoredNumber(repr(value).removesuffix(".0"))
    return str(value)

import io
import random
import zipfile

import pytest
from openpyxl import Workbook, load_workbook

from elicitation.errors import InputError
from elicitation.sheets import workbook, writer
from elicitation.sheets.headers import Column
from elicitation.sheets.numbers import read_number
from elicitation.sheets.reader import Layout, open_table

COLUMNS = [Column("name", "Name", required=True), Column("weight", "Weight")]


def read(data, **layout):
    table = open_table(data, "f", COLUMNS, Layout(**layout)).settle()
    rows = list(zip(table.texts("name"), table.numbers("weight"), strict=True))
    table.check()
    return rows


def xlsx(*sheets, merged=()):
    book = Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    return writer.save(book)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        'name,weight\n"Weiche, Süd",1.5\nB,2\n',
        "Yard, north, 2024\r\nMade by us, in May\r\n\r\n NAME ;Weight (t);\r\nWeiche, Süd;1,5;\r\n;;\r\nB;2;\r\n",
        "\tname\tweight\n\tWeiche, Süd\t1,5\n\tname\tweight\n\tB\t2",
        'sep=;\nweight;name\r1.5; "Weiche, Süd" \r2;B',
    ],
)
def test_a_text_file_reads_the_same_however_it_was_saved(text, encoding):
    assert read(text.encode(encoding)) == [("Weiche, Süd", 1.5), ("B", 2)]


def test_a_cyrillic_code_page_is_recognised_and_any_other_can_be_named():
    words = "Отказ электропривода шлагбаума на железнодорожном переезде"
    assert read(f"name;weight\n{words};1".encode("cp1251")) == [(words, 1)]
    assert read("name;weight\nŁódź;1".encode("cp1250"), encoding="cp1250") == [("Łódź", 1)]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1.234.567", 1234567),
        ("0,125", 0.125),
        ("−2E-3", -0.002),
        ("5 %", 0.05),
        ("1/4", 0.25),
    ],
)
def test_numbers_read_as_people_type_them(text, value):
    assert read_number(text) == value


@pytest.mark.parametrize("text", ["nan", "inf", "1e999", "1/0", "1,2,3", "1 2", ".", "e5", "#REF!", "1_000"])
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(InputError, match="not a number"):
        read_number(text)


def test_a_number_that_reads_two_ways_is_settled_by_the_file_or_the_user_or_refused():
    assert read(b"name;weight\na;5.400\nb;2,5")[0] == ("a", 5400)
    assert read(b"name;weight\na;5.400", decimal=".") == [("a", 5.4)]
    with pytest.raises(InputError, match=r"row 2, column B .* could mean 5400 or 5.400"):
        read(b"name;weight\na;5.400")


def test_a_workbook_s_table_is_found_and_merged_cells_are_filled():
    data = xlsx([["Notes"]], [["Title"], [], ["Name", "Weight"], ["a", 1.234], [None, 2]], merged=["A1:B1", "A4:A5"])
    assert read(data) == [("a", 1.234), ("a", 2)]


def test_two_sheets_that_fit_are_a_question():
    data = xlsx([["name", "weight"], ["a", 1]], [["name", "weight"], ["b", 2]])
    with pytest.raises(InputError, match="Choose the sheet"):
        read(data)
    assert read(data, sheet="sheet2") == [("b", 2)]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (xlsx([["name", "weight"], ["a", "=1+1"]]), "no stored value"),
        (b'name,weight\n"a,1\nb,2', "row 2: A quotation mark"),
        (b"name,weight\na,1,5", "more cells than the header"),
        (b"label,mass\na,1", "No column for “name”"),
        (b" \n\n", "empty"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", "neither a text file"),
        (b"x" * (workbook.MAX_BYTES + 1), "20 MB"),
        (b"name\n" + b"a\n" * 200_001, "200,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_refused_with_its_cause(data, words):
    with pytest.raises(InputError, match=words):
        read(data)


def test_a_workbook_that_unpacks_past_the_limit_is_refused_unread(monkeypatch):
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 2**20)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sheet1.xml", b" " * 2**21)
    with pytest.raises(InputError, match="unpacks"):
        read(packed.getvalue())


TEXTS = ["=1+1", "+44", "-", "@x", "'=guarded", "it's", 'say "no"', "two\nlines", "a;b,c", "007", "道岔"]


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_what_is_written_reads_back_the_same(extension):
    rows = [(text, -1.234 * 10**-n) for n, text in enumerate(TEXTS)]
    assert read(writer.write([("Name", "Weight"), *rows], extension, "A/B")) == [
        (t, pytest.approx(w, rel=1e-15)) for t, w in rows
    ]


def test_text_is_never_written_as_a_formula():
    assert load_workbook(io.BytesIO(writer.write([["=1+1"]], "xlsx", "t"))).active["A1"].data_type == "s"
    assert writer.write([["=1+1", -1]], "csv", "t").decode("utf-8-sig") == "'=1+1,-1\r\n"


@pytest.mark.parametrize(
    "sample", [b'name;weight\n"a;b";1,5\nc;2\n', xlsx([["name", "weight"], ["a", 1]])], ids=["csv", "xlsx"]
)
def test_damaged_files_give_rows_or_an_input_error_and_nothing_else(sample):
    rng, refused = random.Random(1), 0
    for _ in range(150):
        data = bytearray(sample)
        for _ in range(rng.randint(1, 4)):
            data[rng.randrange(len(data))] = rng.choice(b'\0\n";,\xff\xfe 9')
        try:
            read(bytes(data))
        except InputError:
            refused += 1
    assert 0 < refused < 150

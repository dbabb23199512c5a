"""Text files as people save them: any common encoding, any common separator."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

import charset_normalizer

from elicitation.errors import InputError, Problem

SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|"}
# A spreadsheet runs a cell that starts like this, unless an apostrophe stands before it.
FORMULA = re.compile(r"'*\s*[=+\-@]")

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ALPHABETS = [*(f"cp{n}" for n in range(1250, 1259)), "cp874"]
_TWO_BYTE = ["cp932", "gbk", "cp949", "cp950"]


def decode(data: bytes, encoding: str = "") -> tuple[str, str]:
    """The text, and the code page if that had to be guessed."""
    guessed = ""
    if not (encoding := encoding or _evident_encoding(data)):
        encoding = guessed = _guess_code_page(data)
    try:
        text = data.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
    except LookupError:
        raise InputError(f"“{encoding}” is not a text encoding. Try utf-8 or cp1252.") from None
    except UnicodeError as error:
        raise InputError(f"The file is not {encoding} text: {error}. Name its encoding, or save it as UTF-8.") from None
    if "\0" in text:
        raise InputError("This is neither a text file nor an XLSX workbook. Save it as CSV or XLSX.")
    return text, guessed


def _evident_encoding(data: bytes) -> str:
    if marked := next((name for mark, name in _MARKS.items() if data.startswith(mark)), ""):
        return marked
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > 5 * min(even, odd) + 1:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError:
        return ""
    return "utf-8"


def _guess_code_page(data: bytes) -> str:
    if re.search(rb"[A-Za-z][\xb3\xb9\xbf]+[a-z]", data) and not re.search(rb"[\x80-\xff]{5}", data):
        return "cp1250"  # Polish letters, which in a word cannot be cp1252's ³, ¹ and ¿
    # Detectors are poor at a few accents among plain letters, which is how Western European text looks.
    if not re.search(rb"[\xc0-\xff]{4}|[\x80-\xff]{6}|[\x81\x8d\x8f\x90\x9d]", data):
        return "cp1252"
    # Two-byte characters use this range all the time; an alphabet has only signs there.
    two_byte = 10 * len(re.findall(rb"[\x81-\x90\xa1-\xbf]", data)) > len(re.findall(rb"[\x80-\xff]", data))
    best = charset_normalizer.from_bytes(data, cp_isolation=_ALPHABETS + _TWO_BYTE * two_byte).best()
    return best.encoding if best else "cp1252"


def declared_separator(text: str) -> str:
    """Excel's own way to name the separator: a first line such as `sep=;`."""
    return found[1] if (found := re.match(r'"?sep=(.)"?\s*[\r\n]', text, re.IGNORECASE)) else ""


def split(text: str, separator: str, strict: bool = True) -> Iterator[list[str]]:
    """Rows of cells. When strict, a quote that is never closed is refused: it would swallow the rows after it."""
    if separator != "\t" and '" ' in text:
        text = re.sub(rf'(?<=[^"{re.escape(separator)}\s]") +(?={re.escape(separator)}|\r|\n|$)', "", text)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict)
    row_number, guarded = 0, "'" in text
    try:
        for row in reader:
            row_number += 1
            yield [_unguard(cell.strip()) for cell in row] if guarded else list(map(str.strip, row))
    except csv.Error as error:
        if strict:
            message = f"A quotation mark is misplaced or never closed, or a cell is too long ({error})."
            raise InputError(Problem(message, f"row {row_number + 1}")) from None


def _unguard(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and FORMULA.match(cell) else cell

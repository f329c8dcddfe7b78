"""Delimited text: its encoding, its delimiter and its rows."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from dutycast.errors import InputError
from dutycast.readers.dates import parse_stamp
from dutycast.readers.limits import check_cells
from dutycast.readers.numbers import is_number
from dutycast.readers.sheet import Sheet, tidy

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_WIDE_GAP, _ANY_GAP = r"\s{2,}", r"\s+"
_DELIMITERS = (",", "\t", ";", "|")
_SAMPLE_ROWS = 300
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:2000]
    if head[1::2].count(0) > len(head) / 4:
        return "utf-16-le"
    return "utf-16-be" if head[::2].count(0) > len(head) / 4 else None


def _from_code_page(content: bytes, warnings: list[str]) -> str:
    mixed = content.decode("utf-8", errors="surrogateescape")
    if len(re.findall("[\x80-\ud7ff]", mixed)) > 2 * len(_STRAY_BYTE.findall(mixed)):
        # UTF-8, with a few letters typed later in a Windows editor.
        return _STRAY_BYTE.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), mixed)
    encoding = "cp1252"
    # Western text has accents here and there. Whole words outside ASCII mean another script.
    if len(re.findall(rb"[\xa1-\xff]{4,}", content[:100_000])) >= 2:
        from charset_normalizer import from_bytes

        guess = from_bytes(content[:100_000]).best()
        encoding = guess.encoding if guess else encoding
    text = content.decode(encoding, errors="replace")
    if word := re.search(r"\w{0,20}[^\x00-\xbf\u2010-\u2122]\w{0,20}", text):
        warnings.append(
            f"The file is not UTF-8 and was read as {encoding}. If '{word[0]}' is misspelt, give the encoding."
        )
    return text


def decode(content: bytes, chosen: str | None, warnings: list[str]) -> str:
    encoding = chosen or _marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except (LookupError, ValueError):
        if encoding:
            raise InputError(
                "bad_encoding",
                f"The file is not text in the encoding '{encoding}'.",
                "Give its encoding, or save it as CSV UTF-8.",
                field="encoding",
            ) from None
        text = _from_code_page(content, warnings)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if len(re.findall("[\x00-\x08\x0e-\x19]", text[:2000])) > 5:
        raise InputError(
            "unreadable_file", "The file is neither text nor a workbook.", "Save it as CSV, xlsx, xls or ods."
        )
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _split(text: str, delimiter: str) -> Iterator[list[str]]:
    lines = io.StringIO(text)
    if len(delimiter) > 1:
        return ([cell.strip('"') for cell in re.split(delimiter, line.strip())] for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _understood(text: str, delimiter: str) -> int:
    """How much of the text this delimiter turns into dates and numbers."""
    rows = [row for row in islice(_split(text, delimiter), _SAMPLE_ROWS) if len(row) > 1]
    cells = [tidy(cell) for row in rows for cell in row[:100] if "\t" not in cell.strip()]
    score = sum(len(str(cell)) + 1 for cell in cells if is_number(cell) or parse_stamp(cell))
    # Spaces also lie inside cells, so they must do much better than a real delimiter.
    return score * {_WIDE_GAP: 3, _ANY_GAP: 2}.get(delimiter, 6)


def _has_header(text: str, delimiter: str) -> bool:
    """Whether it splits most rows alike, one of them a row of words."""
    rows = [row for row in islice(_split(text, delimiter), _SAMPLE_ROWS) if row]
    widths = Counter(map(len, rows))
    headed = {len(row) for row in rows if not re.search(r"\d", "".join(row))}
    return any(width > 1 and widths[width] > 0.7 * len(rows) for width in headed)


def _delimiter(text: str) -> str:
    marked = any(_has_header(text, delimiter) for delimiter in _DELIMITERS)
    choices = _DELIMITERS if marked else (*_DELIMITERS, _WIDE_GAP, _ANY_GAP)
    return max(choices, key=lambda choice: _understood(text, choice))


def _is_dated(row: list[str]) -> bool:
    return len(row) > 1 and bool(parse_stamp(row[0].strip()) or is_number(row[0].strip()))


def _check_rows(rows: list[list[str]], delimiter: str) -> None:
    if len(delimiter) > 1:
        widths = [(len(row), number) for number, row in enumerate(rows, 1) if _is_dated(row)]
        if widths and min(widths)[0] != max(widths)[0]:
            raise InputError(
                "ragged_row",
                f"Row {min(widths)[1]} has fewer values than others, and spaces do not show which is missing.",
                "Separate the columns with commas or tabs.",
            )
        return
    for number, row in enumerate(rows, 1):
        for cell in row:
            if "\n" in cell and any(_is_dated(line.split(delimiter)) for line in cell.split("\n")[1:]):
                raise InputError(
                    "open_quote", f"A quotation mark in row {number} is not closed.", "Close or remove it."
                )


def sheet_of_text(text: str) -> Sheet:
    if re.match(r"\s*<(!doctype|html|head|body|table|\?xml)", text, re.IGNORECASE):
        raise InputError(
            "unreadable_file",
            "The file is a web page or XML, not a table.",
            "Download the data again, or open the file in a spreadsheet and save it as CSV or xlsx.",
        )
    check_cells(text.count("\n"))
    try:
        if declared := re.match(r'"?sep=([,;|\t])"?\n', text):
            delimiter, text = declared[1], text[declared.end() - 1 :]
        else:
            delimiter = _delimiter(text[:120_000])
        check_cells(text.count(delimiter))
        rows = list(_split(text, delimiter))
    except csv.Error:
        raise InputError(
            "open_quote", "A cell runs on for too long.", "Look for a quotation mark that is not closed."
        ) from None
    _check_rows(rows, delimiter)
    return Sheet.of("", rows, delimiter)

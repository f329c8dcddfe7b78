"""JSON as FRED and the ONS serve it, and plain lists of records."""

import json
import re
from typing import Any

from dutycast.errors import InputError
from dutycast.readers.limits import check_cells
from dutycast.readers.sheet import Cell, Sheet, quoted


def is_json(text: str) -> bool:
    return re.match(r'\s*(\{\s*["}]|\[\s*[{\]])', text) is not None


def _cell(value: object) -> Cell:
    return "" if value is None or isinstance(value, dict | list) else str(value)


def _records(value: object) -> list[dict[str, Any]]:
    return [item for item in value if isinstance(item, dict)] if isinstance(value, list) else []


def _table(records: list[dict[str, Any]]) -> list[list[Cell]]:
    keys = list({key: None for record in records for key in record if not key.startswith("realtime_")})
    check_cells(len(keys) * len(records))
    return [list(keys), *([_cell(record.get(key)) for key in keys] for record in records)]


def _fred(document: dict[str, Any], name: str, warnings: list[str]) -> list[list[Cell]]:
    records = _records(document["observations"])
    count = document.get("count")
    if isinstance(count, int) and count > len(records):
        warnings.append(f"The file is one page of a longer reply: {len(records)} of {count} observations.")
    header, *rows = _table(records)
    return [[name if key == "value" else key for key in header], *rows]


def _ons(document: dict[str, Any]) -> list[list[Cell]]:
    rows: list[list[Cell]] = [
        [key, _cell(document["description"].get(key))] for key in ("title", "cdid", "preUnit", "unit")
    ]
    for frequency in ("years", "quarters", "months"):
        rows += [
            [_cell(row.get("date")), _cell(row.get("value"))] for row in _records(document.get(frequency))
        ]
    return rows


def sheet_of_json(text: str, name: str, warnings: list[str]) -> Sheet:
    """`name` is for FRED's series, which its JSON leaves unnamed."""
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        where = f" at line {error.lineno}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError("unreadable_file", f"The JSON is broken{where}.", "Download it again.") from None
    if isinstance(document, list):
        rows = _table(_records(document))
    elif "observations" in document:
        rows = _fred(document, name, warnings)
    elif isinstance(document.get("description"), dict):
        rows = _ons(document)
    elif "error_message" in document:
        message = quoted(ascii(document["error_message"])[1:-1])
        raise InputError("unreadable_file", f"The file is an error reply: {message}.", "Download it again.")
    else:
        raise InputError(
            "unreadable_file",
            "The JSON is not a FRED or ONS series or a list of records.",
            "Download the data as CSV.",
        )
    return Sheet.of("", rows, ",")

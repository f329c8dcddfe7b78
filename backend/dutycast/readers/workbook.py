"""Workbooks: xlsx, xls and ods."""

import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

from dutycast.errors import InputError
from dutycast.readers.limits import MAX_CELLS, MAX_UNPACKED_BYTES, MEGABYTE, check_cells, too_large
from dutycast.readers.sheet import Sheet

_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_TIMEOUT_SECONDS = 120


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND_FILE))


def _unreadable(cause: str) -> InputError:
    return InputError(
        "unreadable_file", f"The workbook {cause}.", "Copy the table into a new workbook, or save it as CSV."
    )


def _check_archive(content: bytes) -> None:
    try:
        members = zipfile.ZipFile(io.BytesIO(content)).infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise _unreadable("is damaged or incomplete") from None
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise too_large(f"unpacks to more than {MAX_UNPACKED_BYTES // MEGABYTE} MB")
    if not any(member.filename.lower().startswith(("xl/", "content.xml")) for member in members):
        raise InputError(
            "unreadable_file",
            "The file is a zip archive, not a workbook.",
            "Unpack it and use the table inside.",
        )


def sheets_of_workbook(content: bytes, chosen: str | None, warnings: list[str]) -> list[Sheet]:
    if content.startswith(_ZIP):
        _check_archive(content)
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_process.py")), str(MAX_CELLS)]
    try:
        process = subprocess.run(command, input=content, capture_output=True, timeout=_TIMEOUT_SECONDS)
    except subprocess.TimeoutExpired:
        raise _unreadable("takes too long to open") from None
    if process.returncode != 0:
        raise _unreadable("is damaged, needs a password, or has a stray cell very far from its table")
    book = json.loads(process.stdout)
    check_cells(book["cells"])
    sheets = book["sheets"]
    if chosen is not None:
        names = ", ".join(f"'{sheet['name']}'" for sheet in sheets[:20])
        sheets = [sheet for sheet in sheets if sheet["name"].strip().lower() == chosen.strip().lower()]
        if not sheets:
            raise InputError(
                "no_such_sheet", f"There is no sheet '{chosen}'.", f"Choose from {names}.", field="sheet"
            )
    elif hidden := [sheet["name"] for sheet in sheets if sheet["hidden"]]:
        warnings.append(f"Hidden sheets are read only when chosen by name: {', '.join(hidden[:10])}.")
        sheets = [sheet for sheet in sheets if not sheet["hidden"]]
    return [Sheet.of(sheet["name"].strip(), sheet["rows"]) for sheet in sheets]

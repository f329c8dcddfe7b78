"""The steps of a reading, in order."""

from dataclasses import replace
from pathlib import PureWindowsPath

from dutycast.errors import InputError
from dutycast.readers.assembly import Piece, assemble
from dutycast.readers.json_tables import is_json, sheet_of_json
from dutycast.readers.limits import MAX_BYTES, MEGABYTE, check_series, too_large
from dutycast.readers.observations import observe
from dutycast.readers.options import Reading, ReadOptions
from dutycast.readers.sdmx import drafts_of_sdmx, sdmx_header_row
from dutycast.readers.sheet import Sheet, text_of, tidy
from dutycast.readers.tables import drafts_of_tables
from dutycast.readers.text import decode, sheet_of_text
from dutycast.readers.values import ValueReader
from dutycast.readers.workbook import is_workbook, sheets_of_workbook

_MOST_WARNINGS = 50
_NO_CHOICES = ReadOptions()


def _sheets(content: bytes, unnamed: str, options: ReadOptions, warnings: list[str]) -> list[Sheet]:
    if is_workbook(content):
        return sheets_of_workbook(content, options.sheet, warnings)
    text = decode(content, options.encoding, warnings)
    if not text.strip():
        raise InputError("empty_file", "The file is empty.", "Choose a file with dates and values.")
    return [sheet_of_json(text, unnamed, warnings) if is_json(text) else sheet_of_text(text)]


def _pieces(sheet: Sheet, unnamed: str, options: ReadOptions, warnings: list[str]) -> list[Piece]:
    header_row = sdmx_header_row(sheet)
    if header_row is None:
        drafts = drafts_of_tables(sheet, options, warnings)
    else:
        drafts = drafts_of_sdmx(sheet, header_row, options, warnings)
    check_series(len(drafts))
    reader = ValueReader(drafts, options, warnings)
    pieces = []
    for draft in drafts:
        if not draft.label.name:
            draft = replace(draft, label=replace(draft.label, name=unnamed))
        values, unit = reader.read(draft)
        for name, projected in ((draft.label.name, False), (f"{draft.label.name} (forecast)", True)):
            own = {at: value for at, value in values.items() if draft.moments[at].projected is projected}
            for frequency, observations in observe(draft, own, options, warnings):
                pieces.append(Piece(name, frequency, observations, draft.label.unit or unit, draft))
    return pieces


def read_bytes(content: bytes, filename: str = "", options: ReadOptions = _NO_CHOICES) -> Reading:
    """The format is told from the content. `filename` only names a series that the file leaves unnamed."""
    if len(content) > MAX_BYTES:
        raise too_large(f"is larger than {MAX_BYTES // MEGABYTE} MB")
    unnamed = text_of(tidy(PureWindowsPath(filename).stem)) or "value"
    warnings: list[str] = []
    pieces: list[Piece] = []
    failures: list[InputError] = []
    sheets = _sheets(content, unnamed, options, warnings)
    for sheet in sheets:
        try:
            pieces += _pieces(sheet, unnamed, options, warnings)
        except InputError as error:
            # Workings on a side sheet, or a sheet of daily data, should not hold up the main table.
            if error.code != "daily_data" and sheet.size == max(other.size for other in sheets):
                raise
            failures.append(error)
            warnings.insert(0, f"The sheet '{sheet.name}' was left out. {error}")
        check_series(len(pieces))
    if failures and not pieces:
        raise failures[0]
    if not pieces:
        raise InputError(
            "no_series",
            "No table of dates and numbers was found.",
            "Give one column of periods with their years, such as 2020-04, and one column for each series.",
        )
    series = assemble(pieces, options, warnings)
    warnings = list(dict.fromkeys(warnings))
    if len(warnings) > _MOST_WARNINGS:
        warnings[_MOST_WARNINGS:] = [f"There are {len(warnings) - _MOST_WARNINGS} more warnings."]
    return Reading(series, warnings)

"""The commands that need no server: `read` and `run`."""

import csv
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from dutycast.errors import InputError
from dutycast.exports.names import as_spreadsheet_text

if TYPE_CHECKING:
    from dutycast.series import Series

_PANEL = "To settle an ambiguous file"


def _choice(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=_PANEL, show_default=False)


DateOrder = Annotated[str | None, _choice("dmy|mdy|ymd", "The order of the parts of 01/02/20.")]
Decimal = Annotated[str | None, _choice("point|comma", "The decimal mark in 1.234.")]
FiscalYearStart = Annotated[int | None, _choice("1-12", "The first month of the file's fiscal years.")]
FiscalYearLabel = Annotated[str | None, _choice("start|end", "Whether FY2024 starts or ends in 2024.")]
Duplicates = Annotated[str | None, _choice("first|last|sum", "What to keep of two values for one period.")]
Aggregate = Annotated[str | None, _choice("mean|sum|last", "How daily or weekly values become monthly.")]
Encoding = Annotated[str | None, _choice("NAME", "The encoding of a text file, such as cp1250.")]
Sheet = Annotated[str | None, _choice("NAME", "The only sheet to read.")]
FrequencyName = Annotated[
    str | None, typer.Option(metavar="monthly|quarterly|annual", help="Keep only series of this frequency.")
]


def _series_in(file: Path, context: typer.Context) -> list["Series"]:
    from dutycast.library.inputs import at_frequency, read_path
    from dutycast.readers import ReadOptions

    try:
        reading = read_path(file, {name: context.params[name] for name in ReadOptions.model_fields})
    except InputError as error:
        if error.field not in ReadOptions.model_fields:
            raise
        flag = "--" + str(error.field).replace("_", "-")
        raise InputError(error.code, error.message, f"{error.remedy} (Option: {flag})".strip()) from None
    for warning in reading.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    frequency = context.params["frequency"]
    return at_frequency(reading.series, frequency) if frequency else reading.series


def read(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV, text, JSON or spreadsheet file.")],
    frequency: FrequencyName = None,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    fiscal_year_start: FiscalYearStart = None,
    fiscal_year_label: FiscalYearLabel = None,
    duplicates: Duplicates = None,
    aggregate: Aggregate = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
) -> None:
    """Print the series in a file as CSV, with the columns name, period and value."""
    from dutycast.periods import format_periods

    found = _series_in(file, context)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["name", "period", "value"])
    for series in found:
        name = as_spreadsheet_text(series.name)
        rows = zip(format_periods(series.periods), series.values.tolist(), strict=True)
        writer.writerows((name, period, value) for period, value in rows)


class _ProgressLines:
    """One line for each new message or tenth of the run, which suits a terminal and a log alike."""

    def __init__(self) -> None:
        self._shown = (-1, "")

    def __call__(self, fraction: float, message: str) -> None:
        state = (int(fraction * 10), re.sub(r"\d+", "", message))
        if state != self._shown:
            self._shown = state
            sys.stderr.write(f"{fraction:4.0%} {message}\n")


def _check_outputs(outputs: list[Path | None], inputs: list[Path | None]) -> None:
    """Before a run that may be long."""
    used = [path.resolve() for path in inputs if path]
    for path in filter(None, outputs):
        if path.resolve() in used:
            raise InputError(
                "unwritable_file", f"{path} is named twice.", "Give each export a file of its own."
            )
        if not path.parent.is_dir():
            raise InputError("unwritable_file", f"There is no folder {path.parent}.", "Create it first.")
        used.append(path.resolve())


def run(
    context: typer.Context,
    kind: Annotated[str, typer.Argument(metavar="KIND", help="The analysis, such as forecast.")],
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="The data.")] = None,
    request: Annotated[
        Path | None, typer.Option(metavar="FILE.json", help="The request. Every field has a default.")
    ] = None,
    xlsx: Annotated[Path | None, typer.Option(metavar="FILE.xlsx", help="Also write a workbook.")] = None,
    report: Annotated[Path | None, typer.Option(metavar="FILE.html", help="Also write a briefing.")] = None,
    frequency: FrequencyName = None,
    date_order: DateOrder = None,
    decimal: Decimal = None,
    fiscal_year_start: FiscalYearStart = None,
    fiscal_year_label: FiscalYearLabel = None,
    duplicates: Duplicates = None,
    aggregate: Aggregate = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
) -> None:
    """Run one analysis with no server or database, and print its result as JSON."""
    from dutycast.library.analysis import analyse
    from dutycast.library.inputs import read_request

    _check_outputs([xlsx, report], [file, request])
    fields = read_request(request) if request else {}
    analysis = analyse(kind, fields, _series_in(file, context) if file else [], _ProgressLines())
    for warning in analysis.warnings:
        print(f"Warning: {warning.message}", file=sys.stderr)
    print(analysis.to_json())
    if xlsx:
        analysis.to_xlsx(xlsx)
    if report:
        analysis.to_report(report)

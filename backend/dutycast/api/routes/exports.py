"""Runs and outlooks as files."""

import json
from typing import Any
from urllib.parse import quote

import sqlalchemy as sa
from fastapi import APIRouter, Response

from dutycast.analyses.registry import kind_named
from dutycast.api.dependencies import Database, Id
from dutycast.exports.briefing import briefing
from dutycast.exports.csv_files import csv_bytes, table_csv
from dutycast.exports.document import Document, blocks_of
from dutycast.exports.feeds import Feed
from dutycast.exports.names import file_stem
from dutycast.exports.workbook import workbook
from dutycast.forecasts.request import ForecastRequest
from dutycast.forecasts.result import ForecastResult
from dutycast.presentation.sections import Table
from dutycast.store.errors import ConflictError, NotFoundError
from dutycast.store.outlooks import outlooks
from dutycast.store.runs import runs
from dutycast.workflows.views import view_of

router = APIRouter(tags=["exports"])

_MEDIA_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
    "csv": "text/csv",
}


def _gives(extension: str) -> dict[str, Any]:
    return {"response_class": Response, "responses": {200: {"content": {_MEDIA_TYPES[extension]: {}}}}}


@router.get("/runs/{id}/export.xlsx", **_gives("xlsx"))
def export_workbook(database: Database, id: Id) -> Response:
    """A summary, every table, each chart's data, and the run's provenance."""
    document = _document(database, id)
    return _download(workbook(document), f"run {id} {document.view.title}", "xlsx")


@router.get("/runs/{id}/report.html", **_gives("html"))
def export_report(database: Database, id: Id) -> Response:
    """The whole result in one file, which opens from disk with no network."""
    document = _document(database, id)
    return _download(briefing(document), f"run {id} {document.view.title}", "html")


@router.get("/runs/{id}/tables/{table}.csv", **_gives("csv"))
def export_table(database: Database, id: Id, table: str) -> Response:
    """`table` is a table's `id` in the run's view."""
    view = view_of(database, id)
    tables = {block.id: block for block in blocks_of(view) if isinstance(block, Table)}
    if table not in tables:
        raise NotFoundError("not_found", f"Run {id} has no such table.", f"Use one of: {', '.join(tables)}.")
    return _download(table_csv(tables[table], view.simulated), f"run {id} {table}", "csv")


@router.get("/outlooks/{id}/fiscal-years.csv", **_gives("csv"))
def export_outlook_fiscal_years(database: Database, id: Id) -> Response:
    """The target by fiscal year, from the latest run that succeeded. The columns' names do not change."""
    return _download(csv_bytes(_feed(database, id).fiscal_years()), f"outlook {id} fiscal years", "csv")


@router.get("/outlooks/{id}/periods.csv", **_gives("csv"))
def export_outlook_periods(database: Database, id: Id) -> Response:
    """Every series by period, from the latest run that succeeded. The columns' names do not change."""
    return _download(csv_bytes(_feed(database, id).periods()), f"outlook {id} periods", "csv")


def _document(database: sa.Engine, run_id: int) -> Document:
    view = view_of(database, run_id)
    with database.connect() as connection:
        run = runs.get_run(connection, run_id)
    return Document(view, run.kind, run.request, f"{kind_named(run.kind).title} · Run {run_id}")


def _feed(database: sa.Engine, outlook_id: int) -> Feed:
    with database.connect() as connection:
        outlooks.get_outlook(connection, outlook_id)
        run = outlooks.last_runs(connection, [outlook_id], succeeded=True).get(outlook_id)
        if run is None:
            cause = f"No run of outlook {outlook_id} has succeeded yet."
            raise ConflictError("no_result", cause, "Wait for its run, or see its page for why that failed.")
        result = json.loads(runs.result_of(connection, run))
    return Feed(run.id, ForecastRequest.model_validate(run.request), ForecastResult.model_validate(result))


def _download(content: bytes, name: str, extension: str) -> Response:
    full, plain = (
        f"{file_stem(text)}.{extension}" for text in (name, name.encode("ascii", "ignore").decode())
    )
    headers = {
        "Content-Disposition": f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(full)}",
        "Cache-Control": "no-store",
    }
    return Response(content, media_type=_MEDIA_TYPES[extension], headers=headers)

"""/sources, and the preview of a schedule."""

from dataclasses import replace
from datetime import UTC, datetime
from typing import Annotated

import sqlalchemy as sa
from fastapi import APIRouter, Query

from dutycast.api.callers import Who
from dutycast.api.dependencies import Configuration, Database, Id, Limit, Offset
from dutycast.api.schemas.shared import Page
from dutycast.api.schemas.sources import OfferedSeries, SchedulePreview, Source, SourceCheck, SourcePreview
from dutycast.periods import format_periods
from dutycast.series import Series
from dutycast.sources.agencies import client_for
from dutycast.sources.schedule import Schedule, check_schedule
from dutycast.store.accounts import audit
from dutycast.store.outlooks.notices import dismiss_linked
from dutycast.store.postgres.database import Row
from dutycast.store.sources import sources as store
from dutycast.workflows.sources.fetching import fetch
from dutycast.workflows.sources.refresh import request_check
from dutycast.workflows.sources.source_definition import SourceDefinition, SourceOrigin, save_source

router = APIRouter(tags=["sources"])

Text = Annotated[str, Query(max_length=100)]


@router.get("/sources")
def list_sources(database: Database, limit: Limit = 100, offset: Offset = 0) -> Page[Source]:
    with database.connect() as connection:
        rows, total = store.list_sources(connection, limit, offset)
        return Page(items=_described(connection, rows), total=total, limit=limit, offset=offset)


@router.post("/sources", status_code=201)
def create_source(
    database: Database, caller: Who, settings: Configuration, source: SourceDefinition
) -> Source:
    """Nothing is fetched until it falls due or is refreshed."""
    with database.begin() as connection:
        source_id = save_source(connection, settings, source)
        summary = f"Added the source '{source.name}'."
        audit.record(connection, caller.name, "source.added", summary, f"/sources/{source_id}")
        return _one(connection, source_id)


@router.post("/sources/preview")
def preview_source(settings: Configuration, origin: SourceOrigin) -> SourcePreview:
    """Fetch once and list the series on offer. Nothing is stored."""
    fetched = fetch(origin, settings, replace(client_for(settings), attempts=1), seen={})
    latest = {(each.name, each.frequency): each for file in fetched.deliveries for each in file.series}
    warnings = fetched.warnings if latest else ["There is no data file yet.", *fetched.warnings]
    return SourcePreview(series=[_offered(each) for each in latest.values()], warnings=warnings)


@router.get("/sources/{id}")
def get_source(database: Database, id: Id) -> Source:
    with database.connect() as connection:
        return _one(connection, id)


@router.put("/sources/{id}")
def replace_source(
    database: Database, caller: Who, settings: Configuration, id: Id, source: SourceDefinition
) -> Source:
    with database.begin() as connection:
        save_source(connection, settings, source, id)
        summary = f"Edited the source '{source.name}'."
        audit.record(connection, caller.name, "source.edited", summary, f"/sources/{id}")
        return _one(connection, id)


@router.delete("/sources/{id}", status_code=204)
def delete_source(database: Database, caller: Who, id: Id) -> None:
    """Its series are kept."""
    with database.begin() as connection:
        summary = f"Deleted the source '{store.get_source(connection, id).name}'."
        store.delete_source(connection, id)
        audit.record(connection, caller.name, "source.deleted", summary)
        dismiss_linked(connection, f"/sources/{id}")


@router.post("/sources/{id}/refresh", status_code=202)
def refresh_source(database: Database, id: Id) -> SourceCheck:
    """Queue a check, or return the one that is under way."""
    with database.begin() as connection:
        return SourceCheck.model_validate(request_check(connection, id))


@router.get("/sources/{id}/checks")
def list_source_checks(
    database: Database, id: Id, limit: Limit = 100, offset: Offset = 0
) -> Page[SourceCheck]:
    with database.connect() as connection:
        rows, total = store.list_checks(connection, id, limit, offset)
    return Page[SourceCheck](items=rows, total=total, limit=limit, offset=offset)


@router.get("/schedules/preview")
def preview_schedule(cron: Text, time_zone: Text) -> SchedulePreview:
    """The schedule in words, and its next five times."""
    check_schedule(cron, time_zone)
    schedule = Schedule(cron=cron, time_zone=time_zone)
    return SchedulePreview(description=schedule.describe(), times=schedule.times_after(datetime.now(UTC), 5))


def _one(connection: sa.Connection, source_id: int) -> Source:
    return _described(connection, [store.get_source(connection, source_id)])[0]


def _described(connection: sa.Connection, rows: list[Row]) -> list[Source]:
    ids = [row.id for row in rows]
    series, checks = store.stored_series(connection, ids), store.last_checks(connection, ids)
    return [
        Source.model_validate(
            row._asdict()
            | {
                "stored_series": [each for each in series if each.source_id == row.id],
                "last_check": checks.get(row.id),
            }
        )
        for row in rows
    ]


def _offered(series: Series) -> OfferedSeries:
    start, end = format_periods(series.periods[[0, -1]])
    facts = {name: getattr(series, name) for name in ("name", "title", "unit", "frequency")}
    return OfferedSeries(start=start, end=end, **facts)

"""/outlooks."""

from collections import defaultdict

import sqlalchemy as sa
from fastapi import APIRouter, Request, Response

from dutycast.api.callers import Who
from dutycast.api.dependencies import Configuration, Database, Id, Limit, Offset
from dutycast.api.routes.adjustments import record_adjustments, signed
from dutycast.api.routes.admission import admit
from dutycast.api.routes.runs import accepted
from dutycast.api.schemas.outlooks import (
    NewOutlook,
    Outlook,
    OutlookChange,
    OutlookRun,
    OutlookSeries,
    SeriesSource,
)
from dutycast.api.schemas.shared import Page, Run
from dutycast.store.accounts import audit
from dutycast.store.outlooks import outlooks as store
from dutycast.store.outlooks.outlook_data import latest_series, sources_behind
from dutycast.store.postgres.database import Row
from dutycast.store.runs.runs import inputs_of
from dutycast.workflows import outlooks as jobs

router = APIRouter(prefix="/outlooks", tags=["outlooks"])


@router.post("", status_code=201)
def create_outlook(
    database: Database,
    settings: Configuration,
    caller: Who,
    body: NewOutlook,
    request: Request,
    response: Response,
) -> Outlook:
    """Save a request and run it, or save a forecast's request with that run as the first."""
    with database.begin() as connection:
        if body.request is not None:
            outlook_id = jobs.create_outlook(connection, body.name, signed(body.request, caller))
            admit(connection, settings)
        else:
            outlook_id = jobs.save_run_as_outlook(connection, body.name, body.run_id or 0)
        place, link = f"the outlook '{body.name}'", f"/outlooks/{outlook_id}"
        audit.record(connection, caller.name, "outlook.added", f"Added {place}.", link)
        record_adjustments(connection, caller, place, link, store.get_outlook(connection, outlook_id).request)
        response.headers["Location"] = f"{request.url.path}/{outlook_id}"
        return _one(connection, outlook_id)


@router.get("")
def list_outlooks(database: Database, q: str = "", limit: Limit = 100, offset: Offset = 0) -> Page[Outlook]:
    """By name, which `q` searches."""
    with _snapshot(database) as connection:
        rows, total = store.list_outlooks(connection, q, limit, offset)
        return Page(items=_described(connection, rows), total=total, limit=limit, offset=offset)


@router.get("/{id}")
def get_outlook(database: Database, id: Id) -> Outlook:
    with _snapshot(database) as connection:
        return _one(connection, id)


@router.patch("/{id}")
def edit_outlook(database: Database, caller: Who, id: Id, body: OutlookChange) -> Outlook:
    """A changed request is checked and run at once."""
    with database.begin() as connection:
        old = store.get_outlook(connection, id, lock=True)
        jobs.edit_outlook(
            connection, id, body.name, body.request and signed(body.request, caller, old.request)
        )
        new = store.get_outlook(connection, id)
        place, link = f"the outlook '{new.name}'", f"/outlooks/{id}"
        changed = [field for field, value in new.request.items() if old.request.get(field) != value]
        if changed := changed + [f"its name, from '{old.name}'"] * (old.name != new.name):
            audit.record(
                connection, caller.name, "outlook.edited", f"Edited {place}: {', '.join(changed)}.", link
            )
        record_adjustments(connection, caller, place, link, new.request, old.request)
        return _one(connection, id)


@router.delete("/{id}", status_code=204)
def delete_outlook(database: Database, caller: Who, id: Id) -> None:
    """Its runs and rounds are kept."""
    with database.begin() as connection:
        summary = f"Deleted the outlook '{store.get_outlook(connection, id).name}'."
        store.delete_outlook(connection, id)
        audit.record(connection, caller.name, "outlook.deleted", summary)


@router.post("/{id}/runs", status_code=202)
def run_outlook(database: Database, id: Id, request: Request, response: Response) -> Run:
    """Run it now, unless a run is under way, in which case that is the answer."""
    with database.begin() as connection:
        return accepted(connection, jobs.run_now(connection, id), request, response)


@router.get("/{id}/runs")
def list_outlook_runs(database: Database, id: Id, limit: Limit = 100, offset: Offset = 0) -> Page[OutlookRun]:
    """Newest first."""
    with database.connect() as connection:
        store.get_outlook(connection, id)
        rows, total = store.list_runs(connection, id, limit, offset)
    return Page[OutlookRun](items=rows, total=total, limit=limit, offset=offset)


def _snapshot(database: sa.Engine) -> sa.Connection:
    """Several queries describe an outlook, and a run may finish between them."""
    return database.connect().execution_options(isolation_level="REPEATABLE READ")


def _one(connection: sa.Connection, outlook_id: int) -> Outlook:
    return _described(connection, [store.get_outlook(connection, outlook_id)])[0]


def _described(connection: sa.Connection, rows: list[Row]) -> list[Outlook]:
    """The same few queries serve any number of outlooks, and none reads a result."""
    ids = [row.id for row in rows]
    last, latest = store.last_runs(connection, ids), store.last_runs(connection, ids, succeeded=True)
    pinned: dict[int | None, dict[int, int]] = defaultdict(dict)
    for pin in inputs_of(connection, [run.id for run in (*last.values(), *latest.values())]):
        pinned[pin.run_id][pin.id] = pin.vintage
    stored = latest_series(connection, {each for pins in pinned.values() for each in pins})
    sources = sources_behind(connection, stored)

    def describe(outlook: Row) -> Outlook:
        newest, shown = last[outlook.id], latest.get(outlook.id)
        used = pinned[shown.id if shown else None]
        series = [
            OutlookSeries(
                id=row.id,
                name=row.name,
                end=row.end,
                vintage=row.vintage,
                updated_at=row.imported_at,
                used=used.get(row.id) == row.vintage,
                problem=row.problem,
                sources=[SeriesSource.model_validate(source) for source in sources[row.id]],
            )
            for row in (stored[each] for each in pinned[newest.id] if each in stored)
        ]
        times = [source.next_refresh_at for each in series for source in each.sources]
        return Outlook.model_validate(
            {
                **outlook._asdict(),
                "latest": shown,
                "active_run_id": None if newest.settled else newest.id,
                "series": series,
                "next_refresh_at": min(filter(None, times), default=None),
            }
        )

    return [describe(row) for row in rows]

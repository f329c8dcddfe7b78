"""Reading, deriving, editing and deleting series."""

import csv
import io
import re
from datetime import UTC, date, datetime, time
from typing import Annotated, Any

import sqlalchemy as sa
from fastapi import APIRouter, Query, Response

from dutycast.api.callers import Who
from dutycast.api.dependencies import Database, Id, Limit, Offset
from dutycast.api.schemas.series import NewSeries, Revisions, SeriesDetail, SeriesEdit, SeriesItem
from dutycast.api.schemas.shared import Page
from dutycast.errors import InputError
from dutycast.exports.names import as_spreadsheet_text
from dutycast.store import editing, made
from dutycast.store.accounts import audit
from dutycast.store.postgres.database import Lock, Row, hold
from dutycast.store.series import derived
from dutycast.store.series import series as store
from dutycast.store.series.recipes import RunOutput

router = APIRouter(prefix="/series", tags=["series"])

AsOf = Annotated[str | None, Query(description="An ISO 8601 time, or a date, which means its end in UTC.")]
VintageNumber = Annotated[int | None, Query(ge=1, le=2**31 - 1)]


@router.get("")
def list_series(
    database: Database,
    q: Annotated[str, Query(max_length=200, description="Text in the name or title.")] = "",
    limit: Limit = 100,
    offset: Offset = 0,
) -> Page[SeriesItem]:
    with database.connect() as connection:
        rows, total = store.list_series(connection, q, limit, offset)
    return Page[SeriesItem](items=[_facts(row) for row in rows], total=total, limit=limit, offset=offset)


@router.post("", status_code=201)
def derive_series(database: Database, caller: Who, body: NewSeries) -> SeriesDetail:
    """Store a recipe. Its series gets a new vintage whenever its inputs change."""
    with database.begin() as connection:
        if isinstance(body.recipe, RunOutput):
            series_id = made.save_output(connection, body.name, body.title, body.recipe)
        else:
            series_id = derived.derive_series(connection, body.name, body.title, body.recipe)
        summary, recipe = f"Derived '{body.name}'.", body.recipe.model_dump(mode="json")
        audit.record(
            connection, caller.name, "series.derived", summary, f"/series/{series_id}", recipe=recipe
        )
        return _detail(connection, store.get_series(connection, series_id))


@router.get("/{id}")
def get_series(database: Database, id: Id, as_of: AsOf = None, vintage: VintageNumber = None) -> SeriesDetail:
    """The latest values, those that were the latest at `as_of`, or those of one vintage."""
    with database.connect() as connection:
        return _detail(connection, _vintage(connection, id, as_of, vintage))


@router.get("/{id}/revisions")
def get_revisions(database: Database, id: Id, as_of: AsOf = None, vintage: VintageNumber = None) -> Revisions:
    with database.connect() as connection:
        row = _vintage(connection, id, as_of, vintage)
        return Revisions.model_validate({"vintage": row.vintage, "changes": store.revisions(connection, row)})


@router.get("/{id}/export.csv", response_class=Response, responses={200: {"content": {"text/csv": {}}}})
def export_series(database: Database, id: Id, as_of: AsOf = None, vintage: VintageNumber = None) -> Response:
    with database.connect() as connection:
        row = _vintage(connection, id, as_of, vintage)
    name = f"{row.name} (simulated)" if row.simulated and "simulated" not in row.name.lower() else row.name
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerow(["period", as_spreadsheet_text(name)])
    csv.writer(text).writerows(store.values_of(row).items())
    filename = f"{re.sub(r'[^A-Za-z0-9]+', '_', name).strip('_')[:80] or 'series'}_v{row.vintage}.csv"
    headers = {"Content-Disposition": f'attachment; filename="{filename}"'}
    return Response(text.getvalue().encode("utf-8-sig"), media_type="text/csv", headers=headers)


@router.patch("/{id}")
def edit_series(database: Database, caller: Who, id: Id, body: SeriesEdit) -> SeriesDetail:
    """Change the name, title or unit in a new vintage. Earlier runs keep the ones that they used."""
    with database.begin() as connection:
        hold(connection, Lock.IMPORT)
        old = store.get_series(connection, id)
        editing.edit_series(connection, id, name=body.name, title=body.title, unit=body.unit)
        new = store.get_series(connection, id)
        facts = [(fact, getattr(old, fact), getattr(new, fact)) for fact in ("name", "title", "unit")]
        if changes := [f"{fact} from '{was}' to '{now}'" for fact, was, now in facts if was != now]:
            summary = f"Edited '{old.name}': {', '.join(changes)}."
            audit.record(connection, caller.name, "series.edited", summary, f"/series/{id}")
        return _detail(connection, new)


@router.post("/{id}/remake", status_code=202)
def remake_series(database: Database, id: Id) -> SeriesDetail:
    """Have a worker make a run's series again from the latest data, as after a failure."""
    with database.begin() as connection:
        made.ask_again(connection, id)
        return _detail(connection, store.get_series(connection, id))


@router.delete("/{id}", status_code=204)
def delete_series(database: Database, caller: Who, id: Id) -> None:
    """Take the series out of lists and free its name. Its vintages stay readable by id."""
    with database.begin() as connection:
        editing.delete_series(connection, id)
        summary = f"Deleted '{store.get_series(connection, id).name}'."
        audit.record(connection, caller.name, "series.deleted", summary, f"/series/{id}")


def _vintage(connection: sa.Connection, series_id: int, as_of: str | None, vintage: int | None) -> Row:
    if vintage is None:
        return store.get_series(connection, series_id, _moment(as_of) if as_of else None)
    if as_of:
        cause = "`as_of` and `vintage` both choose a vintage."
        raise InputError("invalid_request", cause, "Give one of them.", field="vintage")
    return store.get_vintage(connection, series_id, vintage)


def _detail(connection: sa.Connection, row: Row) -> SeriesDetail:
    vintages = [_facts(each) for each in store.list_vintages(connection, row.id)]
    recipe = None
    if stored := derived.recipe_of(connection, row.id):
        recipe = {
            **stored._asdict(),
            "inputs": [store.get_series(connection, each) for each in stored.inputs],
            "updating": made.any_behind(connection, [row.id]),
        }
    return SeriesDetail.model_validate(
        {**_facts(row), "values": row.observations, "vintages": vintages, "recipe": recipe}
    )


def _facts(row: Row) -> dict[str, Any]:
    return {
        **row._asdict(),
        "count": row.length,
        "created_at": row.imported_at,
        "updated_at": row.imported_at,
    }


def _moment(text: str) -> datetime:
    try:
        if len(text) <= len("2020-04-30"):
            return datetime.combine(date.fromisoformat(text), time.max, UTC)
        moment = datetime.fromisoformat(text)
    except ValueError:
        remedy = "Write 2026-05-31 or 2026-05-31T09:30:00Z."
        raise InputError("bad_time", f"'{text}' is not a date or time.", remedy, field="as_of") from None
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)

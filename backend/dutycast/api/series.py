"""GET /series."""

from datetime import UTC, date, datetime, time
from typing import Annotated, Any

from fastapi import APIRouter, Query

from dutycast.api.dependencies import Database, Id, Limit, Offset
from dutycast.api.schemas import Page, SeriesDetail, SeriesItem
from dutycast.errors import InputError
from dutycast.store import series as store
from dutycast.store.database import Row

router = APIRouter(prefix="/series", tags=["series"])

AsOf = Annotated[str | None, Query(description="An ISO 8601 time, or a date, which means its end in UTC.")]


@router.get("")
def list_series(
    database: Database,
    q: Annotated[str, Query(max_length=200, description="Text in the name or title.")] = "",
    limit: Limit = 100,
    offset: Offset = 0,
) -> Page[SeriesItem]:
    with database.connect() as connection:
        rows, total = store.list_series(connection, q, limit, offset)
    items = [SeriesItem.model_validate(_facts(row)) for row in rows]
    return Page(items=items, total=total, limit=limit, offset=offset)


@router.get("/{id}")
def get_series(database: Database, id: Id, as_of: AsOf = None) -> SeriesDetail:
    """The latest values, or those that were the latest at `as_of`."""
    with database.connect() as connection:
        row = store.get_series(connection, id, _moment(as_of) if as_of else None)
        vintages = [_facts(each) for each in store.list_vintages(connection, id)]
    return SeriesDetail.model_validate({**_facts(row), "values": row.observations, "vintages": vintages})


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

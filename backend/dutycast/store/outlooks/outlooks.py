"""Outlooks and their runs. Whoever changes one holds its row's lock, so that workers never both run it."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import aggregate_order_by

from dutycast.store.errors import ConflictError
from dutycast.store.outlooks.notices import dismiss_linked
from dutycast.store.postgres.database import Row, get_row, page
from dutycast.store.tables import UNFINISHED, runs, series
from dutycast.store.tables.outlook_tables import Cause, outlook_runs, outlooks

_VINTAGES_NOW = (
    sa.select(
        sa.func.coalesce(
            sa.func.string_agg(
                sa.func.concat(series.c.id, ":", series.c.latest_vintage),
                aggregate_order_by(sa.literal_column("' '"), series.c.id),
            ),
            "",
        )
    )
    .where(series.c.name == sa.any_(outlooks.c.series_names), series.c.deleted_at.is_(None))
    .correlate(outlooks)
    .scalar_subquery()
)
_OUTLOOKS = sa.select(outlooks, _VINTAGES_NOW.label("vintages_now"))
_RUNS = sa.select(
    runs, *outlook_runs.c["outlook_id", "cause", "settled", "headline", "revision_id", "revision_problem"]
).select_from(outlook_runs.join(runs, runs.c.id == outlook_runs.c.run_id))


def link_to(outlook_id: int) -> str:
    return f"/outlooks/{outlook_id}"


def insert_outlook(connection: sa.Connection, name: str, request: dict[str, Any], names: list[str]) -> int:
    new = outlooks.insert().values(name=name, request=request, series_names=names)
    return _named(connection, new.returning(outlooks.c.id), name)


def rename(connection: sa.Connection, outlook_id: int, name: str) -> None:
    change = outlooks.update().where(outlooks.c.id == outlook_id).values(name=name)
    _named(connection, change.returning(outlooks.c.id), name)


def update(connection: sa.Connection, outlook_id: int, **values: Any) -> None:
    connection.execute(outlooks.update().where(outlooks.c.id == outlook_id).values(values))


def delete_outlook(connection: sa.Connection, outlook_id: int) -> None:
    """Its runs and rounds stay."""
    get_outlook(connection, outlook_id, lock=True)
    connection.execute(outlooks.delete().where(outlooks.c.id == outlook_id))
    dismiss_linked(connection, link_to(outlook_id))


def get_outlook(connection: sa.Connection, outlook_id: int, *, lock: bool = False) -> Row:
    if lock:
        # On its own, so that the read below sees all that the lock's last holder saw.
        connection.execute(sa.select(outlooks.c.id).where(outlooks.c.id == outlook_id).with_for_update())
    query = _OUTLOOKS.where(outlooks.c.id == outlook_id)
    return get_row(connection, query, f"outlook {outlook_id}", "the list of outlooks")


def list_outlooks(connection: sa.Connection, search: str, limit: int, offset: int) -> tuple[list[Row], int]:
    query = outlooks.select().where(outlooks.c.name.icontains(search, autoescape=True))
    return page(connection, query.order_by(sa.func.lower(outlooks.c.name), outlooks.c.id), limit, offset)


def needing_attention(connection: sa.Connection) -> list[int]:
    """Those with a finished run to settle, and those whose data have changed and that are not running."""
    unsettled = _RUNS.where(outlook_runs.c.outlook_id == outlooks.c.id, ~outlook_runs.c.settled)
    finished = unsettled.where(runs.c.status.not_in(UNFINISHED)).exists()
    due = outlooks.c.vintages_seen.is_distinct_from(_VINTAGES_NOW) & ~unsettled.exists()
    return list(connection.scalars(sa.select(outlooks.c.id).where(finished | due).order_by(outlooks.c.id)))


def attach_run(connection: sa.Connection, outlook_id: int, run_id: int, cause: Cause) -> None:
    connection.execute(outlook_runs.insert().values(outlook_id=outlook_id, run_id=run_id, cause=cause))


def settle_run(connection: sa.Connection, outlook_id: int, run_id: int, **outcome: Any) -> None:
    link = outlook_runs.update().where(
        outlook_runs.c.outlook_id == outlook_id, outlook_runs.c.run_id == run_id
    )
    connection.execute(link.values(settled=True, **outcome))


def unsettled_runs(connection: sa.Connection, outlook_id: int) -> list[Row]:
    """Oldest first."""
    query = _RUNS.where(outlook_runs.c.outlook_id == outlook_id, ~outlook_runs.c.settled)
    return list(connection.execute(query.order_by(runs.c.id)))


def list_runs(connection: sa.Connection, outlook_id: int, limit: int, offset: int) -> tuple[list[Row], int]:
    query = _RUNS.where(outlook_runs.c.outlook_id == outlook_id).order_by(runs.c.id.desc())
    return page(connection, query, limit, offset)


def last_runs(
    connection: sa.Connection, outlook_ids: Sequence[int], *, succeeded: bool = False
) -> dict[int, Row]:
    """Each outlook's newest run, or its newest with a headline."""
    newest = sa.select(outlook_runs.c.outlook_id, sa.func.max(outlook_runs.c.run_id))
    newest = newest.where(outlook_runs.c.outlook_id.in_(outlook_ids)).group_by(outlook_runs.c.outlook_id)
    if succeeded:
        newest = newest.where(outlook_runs.c.headline.is_not(None))
    links = sa.tuple_(outlook_runs.c.outlook_id, outlook_runs.c.run_id)
    return {row.outlook_id: row for row in connection.execute(_RUNS.where(links.in_(newest.correlate(None))))}


def _named(connection: sa.Connection, write: sa.Executable, name: str) -> int:
    try:
        return int(connection.execute(write).scalar_one())
    except sa.exc.IntegrityError:
        cause = f"An outlook is already named '{name}'."
        raise ConflictError("name_taken", cause, "Choose another name.", field="name") from None

"""Rounds. Each names a finished run, which nothing can change, so a round needs no copy of it."""

from typing import Any

import sqlalchemy as sa

from dutycast.store.errors import ConflictError
from dutycast.store.postgres.database import Row, get_row, page
from dutycast.store.series.series import get_series, latest_named
from dutycast.store.tables import Status, runs
from dutycast.store.tables.outlook_tables import outlook_runs, outlooks, rounds

# The demo's rounds are stored with their runs, and appear once those have finished.
_ROUNDS: sa.Select[Any] = (
    sa.select(rounds, outlooks.c.name.label("outlook_name"), runs.c.request)
    .select_from(rounds.join(runs).outerjoin(outlooks))
    .where(runs.c.status == Status.SUCCEEDED)
    .order_by(rounds.c.id.desc())
)


def insert_round(connection: sa.Connection, name: str, outlook_id: int | None, run_id: int) -> int:
    new = rounds.insert().values(name=name, outlook_id=outlook_id, run_id=run_id)
    try:
        return int(connection.execute(new.returning(rounds.c.id)).scalar_one())
    except sa.exc.IntegrityError:
        cause = f"This outlook already has a round named '{name}'."
        raise ConflictError("name_taken", cause, "Choose another name.", field="name") from None


def get_round(connection: sa.Connection, round_id: int) -> Row:
    query = _ROUNDS.where(rounds.c.id == round_id)
    return get_row(connection, query, f"round {round_id}", "the list of rounds")


def list_rounds(
    connection: sa.Connection, outlook_id: int | None, search: str, limit: int, offset: int
) -> tuple[list[Row], int]:
    names = (column.icontains(search, autoescape=True) for column in (rounds.c.name, outlooks.c.name))
    query = _ROUNDS.where(sa.or_(*names))
    if outlook_id is not None:
        query = query.where(rounds.c.outlook_id == outlook_id)
    return page(connection, query, limit, offset)


def delete_round(connection: sa.Connection, round_id: int) -> None:
    """Its run stays, as does any revision from it."""
    get_round(connection, round_id)
    connection.execute(rounds.delete().where(rounds.c.id == round_id))


def last_round(connection: sa.Connection, outlook_id: int, before_run: int) -> Row | None:
    """The one frozen last, among those of earlier runs."""
    query = _ROUNDS.where(rounds.c.outlook_id == outlook_id, rounds.c.run_id < before_run)
    return connection.execute(query.limit(1)).first()


def outlooks_of_run(connection: sa.Connection, run_id: int) -> list[int]:
    """Oldest first."""
    query = sa.select(outlook_runs.c.outlook_id).where(outlook_runs.c.run_id == run_id)
    return list(connection.scalars(query.order_by(outlook_runs.c.outlook_id)))


def free_outlook_name(connection: sa.Connection, wanted: str) -> str:
    similar = sa.select(outlooks.c.name).where(outlooks.c.name.startswith(wanted, autoescape=True))
    taken = set(connection.scalars(similar))
    names = (wanted, *(f"{wanted} ({number})" for number in range(2, len(taken) + 2)))
    return next(name for name in names if name not in taken)


def successor(connection: sa.Connection, pinned: Row) -> Row:
    """A pinned series as it is now, whatever its name. If it was deleted, any that has taken its name."""
    latest = get_series(connection, pinned.id)
    namesakes = latest_named(connection, [latest.name]) if latest.deleted_at else []
    return next((row for row in namesakes if row.frequency == latest.frequency), latest)

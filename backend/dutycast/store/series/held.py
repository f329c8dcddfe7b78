"""Imports that wait for a person's word. A series has at most one waiting, the latest."""

from collections.abc import Collection
from typing import Literal

import sqlalchemy as sa

from dutycast.store.errors import ConflictError
from dutycast.store.postgres.database import Row, get_row, page
from dutycast.store.series.jumps import Jump
from dutycast.store.series.vintages import Content
from dutycast.store.tables import held_imports, series

_HELD = sa.select(held_imports, *series.c["name", "frequency"]).join(series)
_WAITING = held_imports.c.status == "waiting"


def list_held(
    connection: sa.Connection, series_id: int | None = None, limit: int = 100, offset: int = 0
) -> tuple[list[Row], int]:
    query = _HELD.where(_WAITING).order_by(held_imports.c.id.desc())
    return page(
        connection, query if series_id is None else query.where(series.c.id == series_id), limit, offset
    )


def get_waiting(connection: sa.Connection, held_id: int) -> Row:
    row = get_row(connection, _HELD.where(held_imports.c.id == held_id), f"held import {held_id}")
    if row.status != "waiting":
        cause = f"This import of '{row.name}' has already been {row.status}."
        raise ConflictError("already_settled", cause, "Look at the series again.", series=row.name)
    return row


def _with_values(series_id: int, new: Content) -> sa.ColumnElement[bool]:
    return sa.and_(
        held_imports.c.series_id == series_id,
        held_imports.c.periods == list(new.values),
        held_imports.c.observations == list(new.values.values()),
    )


def was_settled(connection: sa.Connection, series_id: int, new: Content) -> bool:
    found = sa.exists().where(
        _with_values(series_id, new), held_imports.c.status.in_(("confirmed", "rejected"))
    )
    return bool(connection.scalar(sa.select(found)))


def put_on_hold(connection: sa.Connection, series_id: int, new: Content, jump: Jump, filename: str) -> None:
    same = sa.exists().where(_with_values(series_id, new), _WAITING, held_imports.c.factor == jump.factor)
    if connection.scalar(sa.select(same)):
        return
    close(connection, [series_id], "superseded")
    connection.execute(
        held_imports.insert().values(
            series_id=series_id,
            filename=filename,
            reason=jump.reason,
            factor=jump.factor,
            title=new.title,
            unit=new.unit,
            seasonally_adjusted=new.seasonally_adjusted,
            simulated=new.simulated,
            periods=list(new.values),
            observations=list(new.values.values()),
        )
    )


def close(
    connection: sa.Connection,
    series_ids: Collection[int],
    status: Literal["confirmed", "rejected", "superseded"],
) -> None:
    waiting = held_imports.update().where(held_imports.c.series_id.in_(series_ids), _WAITING)
    connection.execute(waiting.values(status=status))

"""Connecting to Postgres and bringing its schema up to date."""

from enum import IntEnum
from typing import Any

import psycopg
import sqlalchemy as sa

from dutycast.errors import InputError
from dutycast.store.errors import NotFoundError
from dutycast.store.postgres.schema import upgrade

Row = sa.Row[*tuple[Any, ...]]

APPLICATION = "dutycast"
# Without the last three, a connection to a machine that has vanished would wait for hours.
_DEFAULTS: dict[str, Any] = {
    "application_name": APPLICATION,
    "connect_timeout": 5,
    "keepalives_idle": 15,
    "keepalives_interval": 5,
    "tcp_user_timeout": 30_000,
}


class Lock(IntEnum):
    MIGRATION = 0x64757401
    IMPORT = 0x64757402
    SUBMISSION = 0x64757409
    ADMISSION = 0x6475740A


def conninfo(url: str) -> str:
    """The address as libpq takes it, which is without SQLAlchemy's name for the driver."""
    try:
        parts = psycopg.conninfo.conninfo_to_dict(url.replace("+psycopg://", "://", 1))
    except psycopg.ProgrammingError:
        raise InputError(
            "bad_database_url",
            "DUTYCAST_DATABASE_URL is not a Postgres address.",
            "Write it as postgresql://user:password@host:5432/database.",
        ) from None
    return psycopg.conninfo.make_conninfo("", **{**_DEFAULTS, **parts})


def connect(url: str) -> sa.Engine:
    address = conninfo(url)
    # A statement's values would otherwise reach the log inside a traceback.
    return sa.create_engine(
        "postgresql+psycopg://",
        creator=lambda: psycopg.connect(address),
        pool_pre_ping=True,
        hide_parameters=True,
    )


def hold(connection: sa.Connection, lock: Lock) -> None:
    """Wait for the lock and keep it until the transaction ends."""
    connection.execute(sa.select(sa.func.pg_advisory_xact_lock(lock.value)))


def page(connection: sa.Connection, query: sa.Select[Any], limit: int, offset: int) -> tuple[list[Row], int]:
    """Some of a query's rows, and how many it has in all."""
    count = sa.select(sa.func.count()).select_from(query.order_by(None).subquery())
    return list(connection.execute(query.limit(limit).offset(offset))), connection.execute(count).scalar_one()


def get_row(connection: sa.Connection, query: sa.Select[Any], name: str, listed_in: str = "the list") -> Row:
    """The query's row, or a refusal that calls it by `name`, such as "run 3"."""
    if (row := connection.execute(query).first()) is None:
        raise NotFoundError("not_found", f"There is no {name}.", f"Look it up in {listed_in}.")
    return row


def migrate(database: sa.Engine) -> None:
    with database.begin() as connection:
        hold(connection, Lock.MIGRATION)
        upgrade(connection)

"""Connecting to Postgres and bringing its schema up to date."""

from enum import IntEnum
from typing import Any

import psycopg
import sqlalchemy as sa

from dutycast.errors import InputError
from dutycast.settings import bundled

Row = sa.Row[*tuple[Any, ...]]


class Lock(IntEnum):
    MIGRATION = 0x64757401
    IMPORT = 0x64757402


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
    return psycopg.conninfo.make_conninfo("", **{"connect_timeout": 5, **parts})


def connect(url: str) -> sa.Engine:
    address = conninfo(url)
    return sa.create_engine(
        "postgresql+psycopg://", creator=lambda: psycopg.connect(address), pool_pre_ping=True
    )


def hold(connection: sa.Connection, lock: Lock) -> None:
    """Wait for the lock and keep it until the transaction ends."""
    connection.execute(sa.select(sa.func.pg_advisory_xact_lock(lock.value)))


def page(connection: sa.Connection, query: sa.Select[Any], limit: int, offset: int) -> tuple[list[Row], int]:
    """Some of a query's rows, and how many it has in all."""
    count = sa.select(sa.func.count()).select_from(query.order_by(None).subquery())
    return list(connection.execute(query.limit(limit).offset(offset))), connection.execute(count).scalar_one()


def migrate(database: sa.Engine) -> None:
    from alembic import command
    from alembic.config import Config
    from alembic.runtime.migration import MigrationContext
    from alembic.script import ScriptDirectory

    config = Config()
    config.set_main_option("script_location", str(bundled("migrations")).replace("%", "%%"))
    known = {script.revision for script in ScriptDirectory.from_config(config).walk_revisions()}
    with database.begin() as connection:
        hold(connection, Lock.MIGRATION)
        if MigrationContext.configure(connection).get_current_revision() not in {None, *known}:
            raise InputError(
                "newer_database", "The database was made by a newer version of dutycast.", "Upgrade dutycast."
            )
        config.attributes["connection"] = connection
        command.upgrade(config, "head")

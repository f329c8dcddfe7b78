"""Writing a backup: a zip of each table's rows, which needs no program of Postgres and suits any version."""

import os
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import IO, Any

import psycopg
import sqlalchemy as sa
from psycopg import sql
from pydantic import BaseModel

from dutycast.errors import InputError
from dutycast.settings import VERSION
from dutycast.store.postgres.database import Lock
from dutycast.store.postgres.schema import known_revisions, revision_of

FORMAT = 1
MANIFEST = "manifest.json"
# Rows are text, so both ends must spell it alike whatever their servers prefer.
SPELLING = """
SET LOCAL client_encoding = 'UTF8'; SET LOCAL DateStyle = 'ISO'; SET LOCAL IntervalStyle = 'postgres';
SET LOCAL extra_float_digits = 3; SET LOCAL statement_timeout = 0
"""
_COLUMNS = """
SELECT relname::text, array_agg(attname::text ORDER BY attnum)
FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
WHERE relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())
    AND relkind = 'r' AND relname <> 'alembic_version' AND pg_has_role(relowner, 'USAGE')
    AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
GROUP BY relname ORDER BY relname
"""
_SEQUENCES = "SELECT sequencename::text, last_value FROM pg_sequences WHERE schemaname = current_schema()"

Driver = psycopg.Connection[Any]


class Table(BaseModel):
    columns: list[str]
    rows: int


class Manifest(BaseModel):
    format: int
    version: str
    revision: str
    created_at: datetime
    tables: dict[str, Table]
    sequences: dict[str, int | None]


def back_up(database: sa.Engine, file: Path) -> Manifest:
    """One moment's state, whoever is writing meanwhile. The file appears whole or not at all."""
    with _snapshot(database) as connection:
        revision = revision_of(connection)
        if revision is None:
            cause = "The database has none of dutycast's tables, so there is nothing to back up."
            raise InputError("no_database", cause, "Check --home or DUTYCAST_DATABASE_URL.")
        driver = driver_of(connection)
        driver.execute(SPELLING)
        with (
            _private_file(file) as output,
            zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive,
        ):
            manifest = Manifest(
                format=FORMAT,
                version=VERSION,
                revision=revision,
                created_at=datetime.now(UTC),
                tables={
                    name: _dump(driver, archive, name, each) for name, each in columns_of(driver).items()
                },
                sequences=sequences_of(driver),
            )
            archive.writestr(MANIFEST, manifest.model_dump_json(indent=1))
    return manifest


def back_up_in_home(database: sa.Engine, home: Path, occasion: str) -> Path:
    file = home / "backups" / f"{datetime.now(UTC):%Y%m%dT%H%M%S%fZ}-{occasion}.zip"
    with _writing(file):
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        file.parent.mkdir(mode=0o700, exist_ok=True)
    back_up(database, file)
    return file


def back_up_if_behind(database: sa.Engine, home: Path) -> Path | None:
    with database.connect() as connection:
        if revision_of(connection) in (None, known_revisions()[-1]):
            return None
    return back_up_in_home(database, home, "before-migration")


def driver_of(connection: sa.Connection) -> Driver:
    driver = connection.connection.driver_connection
    assert isinstance(driver, psycopg.Connection)
    return driver


def columns_of(driver: Driver) -> dict[str, list[str]]:
    """From the catalogue, because an older database has other tables than this program declares."""
    return dict(driver.execute(_COLUMNS).fetchall())


def sequences_of(driver: Driver) -> dict[str, int | None]:
    return dict(driver.execute(_SEQUENCES).fetchall())


def member_of(table: str) -> str:
    return f"tables/{table}.tsv"


def copy_statement(table: str, columns: list[str], direction: sql.SQL) -> sql.Composed:
    names = sql.SQL(", ").join(map(sql.Identifier, columns))
    return sql.SQL("COPY {} ({}) {}").format(sql.Identifier(table), names, direction)


def _dump(driver: Driver, archive: zipfile.ZipFile, table: str, columns: list[str]) -> Table:
    cursor = driver.cursor()
    with (
        archive.open(member_of(table), "w", force_zip64=True) as member,
        cursor.copy(copy_statement(table, columns, sql.SQL("TO STDOUT"))) as rows,
    ):
        for row in rows:
            member.write(row)
    return Table(columns=columns, rows=cursor.rowcount)


@contextmanager
def _snapshot(database: sa.Engine) -> Iterator[sa.Connection]:
    """The lock comes before the snapshot, which a migration under way would otherwise outdate."""
    with database.connect() as connection:
        try:
            connection.execute(sa.select(sa.func.pg_advisory_lock_shared(Lock.MIGRATION.value)))
            connection.commit()
            connection.execute(sa.text("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY"))
            yield connection
        finally:
            # Closing it for good releases the lock.
            connection.invalidate()


@contextmanager
def _private_file(file: Path) -> Iterator[IO[bytes]]:
    with _writing(file):
        descriptor, name = tempfile.mkstemp(prefix=".dutycast-", suffix=".partial", dir=file.parent)
        try:
            with os.fdopen(descriptor, "wb") as output:
                yield output
                output.flush()
                os.fsync(descriptor)
            Path(name).replace(file)
        finally:
            Path(name).unlink(missing_ok=True)


@contextmanager
def _writing(file: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = f"The backup {file} cannot be written: {error.strerror}."
        raise InputError("backup_failed", cause, "Check the folder, and that its disk has room.") from error

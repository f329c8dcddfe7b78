"""Restoring a backup. It is one transaction, so a refusal or a crash leaves the database as it was."""

import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psycopg
import sqlalchemy as sa
from psycopg import sql

from dutycast.errors import InputError
from dutycast.store.postgres import backups
from dutycast.store.postgres.backups import Driver, Manifest
from dutycast.store.postgres.database import APPLICATION, Lock, hold
from dutycast.store.postgres.schema import declared_tables, known_revisions, revision_of, upgrade
from dutycast.store.workers import forget_workers

_QUEUE = "procrastinate_"
_UNREADABLE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    TypeError,
    ValueError,
    RuntimeError,
    OSError,
)
_OTHERS = """
SELECT count(*) FROM pg_stat_activity
WHERE datname = current_database() AND application_name = %s AND pid <> pg_backend_pid()
"""
_FUNCTIONS = """
SELECT oid::regprocedure::text FROM pg_proc
WHERE pronamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())
    AND (starts_with(proname, %s) OR oid IN (SELECT tgfoid FROM pg_trigger WHERE tgrelid = ANY(%s::regclass[])))
"""
_TYPES = """
SELECT oid::regtype::text FROM pg_type
WHERE typnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema()) AND starts_with(typname, %s)
"""
_FOREIGN_KEYS = """
SELECT conrelid::regclass::text, quote_ident(conname), pg_get_constraintdef(oid) FROM pg_constraint
WHERE contype = 'f' AND conrelid = ANY(%s::regclass[])
"""


@dataclass(frozen=True)
class Backup:
    file: Path
    archive: zipfile.ZipFile
    manifest: Manifest


@contextmanager
def open_backup(file: Path) -> Iterator[Backup]:
    """Every checksum is verified first."""
    try:
        content = file.open("rb")
    except OSError as error:
        raise InputError(
            "no_backup", f"{file} cannot be read: {error.strerror}.", "Check the path."
        ) from error
    with content:
        try:
            archive = zipfile.ZipFile(content)
            manifest = _read_manifest(file, archive)
            if archive.testzip() or not {*map(backups.member_of, manifest.tables)} <= {*archive.namelist()}:
                raise _damaged(file)
        except InputError:
            raise
        except _UNREADABLE as error:
            raise _damaged(file) from error
        yield Backup(file, archive, manifest)


def restore(database: sa.Engine, backup: Backup, home: Path, *, replace: bool) -> Path | None:
    """Returns the backup, made in `home`, of any data that were replaced."""
    with database.connect() as connection:
        _require_sole_use(backups.driver_of(connection))
        occupied = revision_of(connection) is not None and _holds_data(backups.driver_of(connection))
    if occupied and not replace:
        remedy = "Restore into an empty one, or add --replace to discard them."
        raise InputError("database_not_empty", "The database already holds data.", remedy)
    replaced = backups.back_up_in_home(database, home, "before-restore") if occupied else None
    with database.begin() as connection:
        hold(connection, Lock.MIGRATION)
        driver = backups.driver_of(connection)
        driver.execute(backups.SPELLING)
        if revision_of(connection) is not None:
            # Only an up-to-date database has just the tables that this program can name.
            upgrade(connection)
            _drop_ours(driver)
        foreign = {*backups.columns_of(driver), *backups.sequences_of(driver)}
        upgrade(connection, backup.manifest.revision)
        try:
            _load(driver, backup, foreign)
        except (psycopg.DataError, psycopg.IntegrityError, psycopg.errors.UndefinedColumn, KeyError) as error:
            raise _damaged(backup.file) from error
        upgrade(connection)
        forget_workers(connection)
    return replaced


def _read_manifest(file: Path, archive: zipfile.ZipFile) -> Manifest:
    facts = json.loads(archive.read(backups.MANIFEST))
    if facts["format"] > backups.FORMAT or facts["revision"] not in known_revisions():
        cause = f"{file} was made by a newer version of dutycast, {facts['version']}."
        raise InputError("newer_backup", cause, "Upgrade dutycast, then restore it.")
    return Manifest.model_validate(facts)


def _damaged(file: Path) -> InputError:
    cause = f"{file} is damaged, or is not a dutycast backup. Nothing was changed."
    return InputError("damaged_backup", cause, "Use another copy.")


def _require_sole_use(driver: Driver) -> None:
    if driver.execute(_OTHERS, [APPLICATION]).fetchall() != [(0,)]:
        remedy = "Stop every server and worker that uses it, then restore."
        raise InputError("database_in_use", "Another dutycast is using the database.", remedy)


def _our_tables(driver: Driver) -> list[str]:
    declared = declared_tables().tables
    return [name for name in backups.columns_of(driver) if name in declared or name.startswith(_QUEUE)]


def _holds_data(driver: Driver) -> bool:
    lasting = [name for name in _our_tables(driver) if name != "workers" and not name.startswith(_QUEUE)]
    return any(_on_tables(driver, "SELECT 1 FROM {} LIMIT 1", [name]).rowcount for name in lasting)


def _drop_ours(driver: Driver) -> None:
    """Anything else in the database stays."""
    tables = _our_tables(driver)
    for (function,) in driver.execute(_FUNCTIONS, [_QUEUE, tables]).fetchall():
        driver.execute(f"DROP FUNCTION {function} CASCADE")
    try:
        _on_tables(driver, "DROP TABLE {}", [*tables, "alembic_version"])
    except psycopg.errors.DependentObjectsStillExist as error:
        cause = f"Something that dutycast did not make depends on its tables: {error.diag.message_detail}."
        raise InputError("database_in_use", cause, "Drop it, or restore into an empty database.") from error
    for (name,) in driver.execute(_TYPES, [_QUEUE]).fetchall():
        driver.execute(f"DROP TYPE {name}")


def _load(driver: Driver, backup: Backup, foreign: set[str]) -> None:
    """Foreign keys come off while rows arrive in any order, and putting them back checks every row."""
    tables = [name for name in backups.columns_of(driver) if name not in foreign]
    keys = driver.execute(_FOREIGN_KEYS, [tables]).fetchall()
    for table, key, _ in keys:
        driver.execute(f"ALTER TABLE {table} DROP CONSTRAINT {key}")
    for table in tables:
        _on_tables(driver, "ALTER TABLE {} DISABLE TRIGGER USER", [table])
        _on_tables(driver, "TRUNCATE {}", [table])
        _copy_in(driver, backup, table)
        _on_tables(driver, "ALTER TABLE {} ENABLE TRIGGER USER", [table])
    for table, key, definition in keys:
        driver.execute(f"ALTER TABLE {table} ADD CONSTRAINT {key} {definition}")
    for name in backups.sequences_of(driver).keys() - foreign:
        if (last := backup.manifest.sequences[name]) is not None:
            driver.execute("SELECT setval(quote_ident(%s), %s)", [name, last])


def _copy_in(driver: Driver, backup: Backup, table: str) -> None:
    described, cursor = backup.manifest.tables[table], driver.cursor()
    with (
        backup.archive.open(backups.member_of(table)) as member,
        cursor.copy(backups.copy_statement(table, described.columns, sql.SQL("FROM STDIN"))) as rows,
    ):
        while block := member.read(2**20):
            rows.write(block)
    if cursor.rowcount != described.rows:
        raise _damaged(backup.file)


def _on_tables(driver: Driver, statement: str, tables: list[str]) -> psycopg.Cursor[object]:
    return driver.execute(sql.SQL(statement).format(sql.SQL(", ").join(map(sql.Identifier, tables))))

"""The version of a database's tables, and moving it on. Alembic is slow to import, so it loads late."""

import importlib
import pkgutil
from functools import cache
from typing import TYPE_CHECKING

import sqlalchemy as sa

from dutycast.errors import InputError
from dutycast.settings import VERSION, bundled
from dutycast.store import tables

if TYPE_CHECKING:
    from alembic.config import Config


def declared_tables() -> sa.MetaData:
    """Every table of ours, whichever module declares it."""
    for module in pkgutil.iter_modules(tables.__path__):
        importlib.import_module(f"{tables.__name__}.{module.name}")
    return tables.metadata


@cache
def known_revisions() -> tuple[str, ...]:
    """Oldest first."""
    from alembic.script import ScriptDirectory

    return tuple(script.revision for script in ScriptDirectory.from_config(_config()).walk_revisions())[::-1]


def revision_of(connection: sa.Connection) -> str | None:
    """None for a database without our tables. One that is newer than this program is refused."""
    if connection.scalar(sa.text("SELECT to_regclass('alembic_version')")) is None:
        return None
    revision: str | None = connection.scalar(sa.text("SELECT version_num FROM alembic_version"))
    if revision is not None and revision not in known_revisions():
        raise InputError(
            "newer_database",
            f"The database was made by a newer version of dutycast than this one, {VERSION}.",
            "Upgrade dutycast, or restore an older backup into an empty database.",
        )
    return revision


def require_current(connection: sa.Connection) -> None:
    revision = revision_of(connection)
    if revision != known_revisions()[-1]:
        cause = "has none of dutycast's tables" if revision is None else "is older than this dutycast"
        raise InputError("older_database", f"The database {cause}.", "Run `dutycast migrate` first.")


def upgrade(connection: sa.Connection, revision: str = "head") -> None:
    """Inside the caller's transaction, which must hold the migration lock."""
    from alembic import command

    if revision_of(connection) != known_revisions()[-1]:
        config = _config()
        config.attributes["connection"] = connection
        command.upgrade(config, revision)


def _config() -> "Config":
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(bundled("migrations")).replace("%", "%%"))
    return config

"""The commands that copy everything out of the database, and back in."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dutycast.cli.service import Home, _plain_errors, _settings
from dutycast.errors import InputError

if TYPE_CHECKING:
    from dutycast.store.postgres.backups import Manifest


def backup(
    file: Annotated[Path, typer.Argument(help="The zip file to write.")],
    home: Home = None,
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite FILE if it exists.")] = False,
) -> None:
    """Copy everything in the database to FILE. The server may be running."""
    with _plain_errors():
        from dutycast.cli.embedded import opened_database
        from dutycast.store.postgres.backups import back_up
        from dutycast.store.postgres.embedded import EmbeddedPostgres

        if file.exists() and not file.is_file():
            raise InputError("backup_failed", f"{file} is not a file.", "Name one, such as dutycast.zip.")
        if file.exists() and not replace:
            raise InputError(
                "backup_exists", f"{file} already exists.", "Choose another name, or add --replace."
            )
        settings = _settings(home=home)
        if not (settings.database_url or EmbeddedPostgres(settings.home.expanduser().resolve()).exists()):
            remedy = "Name the home folder with --home, or set DUTYCAST_DATABASE_URL."
            raise InputError("no_database", f"There is no database in {settings.home}.", remedy)
        with opened_database(settings, migrating=False) as database:
            manifest = back_up(database, file)
    typer.echo(f"Backed up {_contents(manifest)} to {file}.")


def restore(
    file: Annotated[Path, typer.Argument(help="A file made by `dutycast backup`.")],
    home: Home = None,
    replace: Annotated[bool, typer.Option("--replace", help="Discard what the database holds.")] = False,
) -> None:
    """Fill an empty database from FILE. Stop the server and the workers first."""
    with _plain_errors():
        from dutycast.cli.embedded import opened_database
        from dutycast.store.postgres import restoring

        settings = _settings(home=home)
        with (
            restoring.open_backup(file) as opened,
            opened_database(settings, migrating=False, alone=True) as database,
        ):
            replaced = restoring.restore(database, opened, settings.home.expanduser(), replace=replace)
    made = opened.manifest
    typer.echo(f"Restored {_contents(made)}, as they were at {made.created_at:%Y-%m-%d %H:%M} UTC.")
    if replaced:
        typer.echo(f"The data that they replaced are in {replaced}.")


def _contents(manifest: "Manifest") -> str:
    return f"{sum(table.rows for table in manifest.tables.values()):,} rows of {len(manifest.tables)} tables"

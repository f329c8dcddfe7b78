"""The command's entry point. Commands import what they need when they run, so that start-up is quick."""

import io
import sys
from typing import Annotated

import typer

from dutycast.cli import accounts, backups, offline, service
from dutycast.errors import InputError

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
app.command()(service.serve)
app.command()(service.worker)
app.command()(service.migrate)
app.command()(backups.backup)
app.command()(backups.restore)
app.command()(offline.read)
app.command()(offline.run)
app.add_typer(accounts.users, name="users")
app.add_typer(accounts.tokens, name="tokens")


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"dutycast {version('dutycast')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Tax revenue forecasts from Markov-switching vector error correction models."""


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Redirected output would otherwise take the system's code page, which lacks many letters.
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        app(prog_name="dutycast")
    except InputError as error:
        sys.exit(f"Error: {error}")
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        sys.exit(f"Error: A fault in dutycast stopped it: {error!r}. Set PYTHONDEVMODE=1 to see where.")

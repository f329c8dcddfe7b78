"""The commands that need a database. They import late, so that the other commands start quickly."""

import logging
import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

from dutycast.errors import InputError

if TYPE_CHECKING:
    from dutycast.settings import Settings


def serve(
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="8000 by default; 0 picks one.")] = None,
    home: Annotated[Path | None, typer.Option(help="The folder for the embedded database.")] = None,
    demo: Annotated[bool, typer.Option(help="Put a simulated forecast in an empty database.")] = True,
    worker: Annotated[bool, typer.Option(help="Run a worker beside the API.")] = True,
) -> None:
    """Start the database, the API, the dashboard and a worker."""
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        # Under nohup a hang-up is ignored, and stays so.
        if hasattr(signal, name) and (name != "SIGHUP" or signal.getsignal(signal.SIGHUP) != signal.SIG_IGN):
            signal.signal(getattr(signal, name), _interrupt_once)
    # The API checks requests with the same arithmetic as the worker, and needs no pool of threads for it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with suppress(KeyboardInterrupt), _plain_errors():
        from dutycast.api.server import run_service

        run_service(_settings(port=port, home=home), demo=demo, worker=worker, announce=_announce)


def worker() -> None:
    """Work on the runs queued in the Postgres at DUTYCAST_DATABASE_URL."""
    with _plain_errors():
        settings = _settings()
        if settings.database_url is None:
            raise InputError(
                "no_database",
                "A separate worker needs a shared database.",
                "Set DUTYCAST_DATABASE_URL, or use `dutycast serve`, which has a worker of its own.",
            )
        from dutycast.jobs.worker import run_worker

        run_worker(settings.database_url, settings)


def migrate(
    home: Annotated[Path | None, typer.Option(help="The folder for the embedded database.")] = None,
) -> None:
    """Bring the tables up to date, at DUTYCAST_DATABASE_URL or else in the embedded database."""
    with _plain_errors():
        from dutycast.store import database
        from dutycast.store.embedded import EmbeddedPostgres
        from dutycast.store.home import claim_home

        settings = _settings(home=home)
        if settings.database_url:
            database.migrate(database.connect(settings.database_url))
        else:
            with claim_home(settings.home) as folder, EmbeddedPostgres(folder) as embedded:
                database.migrate(database.connect(embedded.url))
    typer.echo("The database is up to date.")


def _announce(address: str) -> None:
    typer.echo(f"dutycast is at {address} (Ctrl-C stops it)")


def _interrupt_once(*_: object) -> None:
    """A second signal must not cut short the stopping of the children."""
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: None)
    raise KeyboardInterrupt


def _settings(**options: Any) -> "Settings":
    from pydantic import ValidationError

    from dutycast.settings import Settings

    try:
        return Settings(**{name: value for name, value in options.items() if value is not None})
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(
            "bad_setting", f"DUTYCAST_{str(first['loc'][0]).upper()}: {first['msg']}."
        ) from error


@contextmanager
def _plain_errors() -> Iterator[None]:
    from sqlalchemy.exc import OperationalError

    try:
        yield
    except InputError as error:
        _fail(str(error))
    except OperationalError as error:
        cause = str(error.orig).partition("\n")[0]
        _fail(f"The database cannot be reached: {cause}. Check that it is running, and its address.")


def _fail(message: str) -> NoReturn:
    typer.echo(f"Error: {message}", err=True)
    raise typer.Exit(1)

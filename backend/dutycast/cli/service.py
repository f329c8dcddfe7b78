"""The commands that need a database. They import late, so that the other commands start quickly."""

import gc
import os
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer

from dutycast.errors import InputError

if TYPE_CHECKING:
    from dutycast.settings import Settings

Home = Annotated[Path | None, typer.Option(help="The folder for the embedded database.")]


def serve(
    host: Annotated[str | None, typer.Option(help="127.0.0.1 by default. Others need accounts.")] = None,
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="8000 by default; 0 picks one.")] = None,
    home: Home = None,
    demo: Annotated[bool, typer.Option(help="Put a simulated forecast in an empty database.")] = True,
    worker: Annotated[bool, typer.Option(help="Run a worker beside the API.")] = True,
) -> None:
    """Start the database, the API, the dashboard and a worker."""
    _stop_on_signals()
    # The API checks requests with the same arithmetic as the worker, and needs no pool of threads for it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with suppress(KeyboardInterrupt), _plain_errors():
        from dutycast.api.server import run_service

        run_service(_settings(host=host, port=port, home=home), demo=demo, worker=worker, announce=_announce)
    # Everything has stopped. Collecting the libraries' objects would be most of the time that exiting takes.
    gc.freeze()


def worker() -> None:
    """Work on the runs queued in the Postgres at DUTYCAST_DATABASE_URL."""
    _stop_on_signals()
    with suppress(KeyboardInterrupt), _plain_errors():
        settings = _settings()
        if settings.database_url is None:
            raise InputError(
                "no_database",
                "A separate worker needs a shared database.",
                "Set DUTYCAST_DATABASE_URL, or use `dutycast serve`, which has a worker of its own.",
            )
        from dutycast.jobs.supervisor import Supervisor
        from dutycast.store.postgres.database import connect
        from dutycast.store.postgres.schema import require_current

        database = connect(settings.database_url)
        with database.connect() as connection:
            require_current(connection)
        with Supervisor(settings.database_url, database, None):
            while True:
                time.sleep(3600)


def migrate(home: Home = None) -> None:
    """Bring the tables up to date, at DUTYCAST_DATABASE_URL or else in the embedded database."""
    with _plain_errors():
        from dutycast.store.postgres import database
        from dutycast.store.postgres.embedded import EmbeddedPostgres
        from dutycast.store.postgres.home import claim_home

        settings = _settings(home=home)
        if settings.database_url:
            database.migrate(database.connect(settings.database_url))
        else:
            with claim_home(settings.home) as folder, EmbeddedPostgres(folder) as embedded:
                database.migrate(database.connect(embedded.url))
    typer.echo("The database is up to date.")


def _announce(address: str) -> None:
    typer.echo(f"dutycast is at {address} (Ctrl-C stops it)")


def _stop_on_signals() -> None:
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        # Under nohup a hang-up is ignored, and stays so.
        if hasattr(signal, name) and (name != "SIGHUP" or signal.getsignal(signal.SIGHUP) != signal.SIG_IGN):
            signal.signal(getattr(signal, name), _interrupt_once)


def _interrupt_once(*_: object) -> None:
    """A second signal must not cut short the stopping of the children."""
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: None)
    raise KeyboardInterrupt


def _settings(**options: Any) -> "Settings":
    """Also starts the log, whose form they set."""
    from pydantic import ValidationError

    from dutycast.logs import start_logging
    from dutycast.settings import Settings

    try:
        settings = Settings(**{name: value for name, value in options.items() if value is not None})
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(
            "bad_setting", f"DUTYCAST_{str(first['loc'][0]).upper()}: {first['msg']}."
        ) from error
    start_logging("main", settings)
    return settings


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

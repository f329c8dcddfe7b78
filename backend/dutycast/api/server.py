"""The whole service: the database, a supervised worker, and the API in this process."""

import errno
import gc
import socket
from collections.abc import Callable
from contextlib import ExitStack

import sqlalchemy as sa
import uvicorn

from dutycast.errors import InputError
from dutycast.jobs.supervisor import Supervisor
from dutycast.settings import Settings
from dutycast.store.accounts.accounts import any_account
from dutycast.store.postgres.database import connect, migrate
from dutycast.store.postgres.embedded import EmbeddedPostgres
from dutycast.store.postgres.home import claim_home


def run_service(settings: Settings, *, demo: bool, worker: bool, announce: Callable[[str], None]) -> None:
    """Returns, or passes on the signal's exception, only after every child has stopped."""
    with ExitStack() as stack:
        url, embedded = settings.database_url, None
        home = None if url else stack.enter_context(claim_home(settings.home))
        # A port that is in use is reported at once, but none is opened to others until there is an account.
        listener = stack.enter_context(_listen(settings)) if settings.host.is_loopback else None
        if home is not None:
            embedded = stack.enter_context(EmbeddedPostgres(home))
            url = embedded.url
        assert url is not None
        database = connect(url)
        stack.callback(database.dispose)
        migrate(database)
        _check_accounts(database, settings)
        listener = listener or stack.enter_context(_listen(settings))
        if worker:
            stack.enter_context(Supervisor(url, database, embedded))

        # These imports are slow, so they come after the checks and overlap with the worker's start.
        from dutycast.api.app import create_app

        if demo:
            from dutycast.workflows.demo import seed_demo

            seed_demo(database)
        app = create_app(database, settings)
        config = uvicorn.Config(app, log_level="warning", proxy_headers=False, timeout_graceful_shutdown=3)
        announce(f"http://{_own_name(settings)}:{listener.getsockname()[1]}")
        # Otherwise each full collection, which large replies bring on, walks every object of every library.
        gc.freeze()
        uvicorn.Server(config).run([listener])


def _check_accounts(database: sa.Engine, settings: Settings) -> None:
    with database.connect() as connection:
        if not settings.needs_accounts or any_account(connection):
            return
    home = "" if settings.database_url else f' --home "{settings.home}"'
    raise InputError(
        "no_accounts",
        "A server that others can reach needs accounts, and there is none.",
        f"Create the first with `dutycast users add NAME --role admin{home}`, then start it again.",
    )


def _own_name(settings: Settings) -> str:
    if settings.host.is_unspecified:
        return "127.0.0.1" if settings.host.version == 4 else "[::1]"
    return str(settings.host) if settings.host.version == 4 else f"[{settings.host}]"


def _listen(settings: Settings) -> socket.socket:
    """Connections made before the API is up wait their turn."""
    family = socket.AF_INET6 if settings.host.version == 6 else socket.AF_INET
    try:
        listener = socket.create_server((str(settings.host), settings.port), family=family)
    except OSError as error:
        if error.errno in (errno.EADDRNOTAVAIL, errno.EAFNOSUPPORT):
            cause = f"{settings.host} is not an address of this machine."
            raise InputError("bad_host", cause, "Choose another with --host.") from error
        cause = (
            "is already in use" if error.errno == errno.EADDRINUSE else f"cannot be used: {error.strerror}"
        )
        remedy = "Choose another with --port."
        raise InputError("port_in_use", f"Port {settings.port} {cause}.", remedy) from error
    # Accepted connections inherit this. Without it, each reply's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener

"""The whole service: the database, a supervised worker, and the API in this process."""

import errno
import socket
from collections.abc import Callable
from contextlib import ExitStack

import uvicorn

from dutycast.errors import InputError
from dutycast.jobs.supervisor import Supervisor
from dutycast.settings import Settings
from dutycast.store.database import connect, migrate
from dutycast.store.embedded import EmbeddedPostgres
from dutycast.store.home import claim_home


def run_service(settings: Settings, *, demo: bool, worker: bool, announce: Callable[[str], None]) -> None:
    """Returns, or passes on the signal's exception, only after every child has stopped."""
    with ExitStack() as stack:
        url, embedded = settings.database_url, None
        home = None if url else stack.enter_context(claim_home(settings.home))
        listener = stack.enter_context(_listen(settings))
        if home is not None:
            embedded = stack.enter_context(EmbeddedPostgres(home))
            url = embedded.url
        assert url is not None
        database = connect(url)
        stack.callback(database.dispose)
        migrate(database)
        if worker:
            stack.enter_context(Supervisor(url, database, embedded))

        # These imports are slow, so they come after the checks and overlap with the worker's start.
        from dutycast.api.app import create_app

        if demo:
            from dutycast.jobs.demo import seed_demo

            seed_demo(database)
        app = create_app(database, settings)
        config = uvicorn.Config(app, log_level="warning", proxy_headers=False, timeout_graceful_shutdown=3)
        announce(f"http://127.0.0.1:{listener.getsockname()[1]}")
        uvicorn.Server(config).run([listener])


def _listen(settings: Settings) -> socket.socket:
    """Connections made before the API is up wait their turn."""
    try:
        listener = socket.create_server(("0.0.0.0" if settings.in_container else "127.0.0.1", settings.port))
    except OSError as error:
        cause = (
            "is already in use" if error.errno == errno.EADDRINUSE else f"cannot be used: {error.strerror}"
        )
        remedy = "Choose another with --port."
        raise InputError("port_in_use", f"Port {settings.port} {cause}.", remedy) from error
    # Accepted connections inherit this. Without it, each reply's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener

"""The database, embedded or not, for a command that is not the server."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import sqlalchemy as sa

from dutycast.errors import InputError
from dutycast.settings import Settings
from dutycast.store.postgres.database import connect
from dutycast.store.postgres.embedded import EmbeddedPostgres
from dutycast.store.postgres.home import claim_home


@contextmanager
def opened_database(settings: Settings, *, migrating: bool, alone: bool = False) -> Iterator[sa.Engine]:
    """As it stands: a command that is `migrating` does that itself."""
    with ExitStack() as stack:
        database = connect(settings.database_url or _embedded_url(stack, settings.home, migrating, alone))
        stack.callback(database.dispose)
        yield database


def _embedded_url(stack: ExitStack, home: Path, migrating: bool, alone: bool) -> str:
    """The running server's, unless the command must be `alone`; or else one started until `stack` closes."""
    embedded = EmbeddedPostgres(home.expanduser().resolve(), migrating=migrating)
    try:
        stack.enter_context(claim_home(home))
    except InputError as error:
        if alone or error.code != "home_in_use" or not embedded.attach():
            raise
        return embedded.url
    return stack.enter_context(embedded).url

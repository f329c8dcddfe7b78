"""The embedded database, for a command that is not the server."""

from contextlib import ExitStack
from pathlib import Path

from dutycast.errors import InputError
from dutycast.store.postgres.embedded import EmbeddedPostgres
from dutycast.store.postgres.home import claim_home


def embedded_url(stack: ExitStack, home: Path, *, migrating: bool, alone: bool = False) -> str:
    """The running server's, unless the command must be `alone`; or else one started until `stack` closes."""
    embedded = EmbeddedPostgres(home.expanduser().resolve(), migrating=migrating)
    try:
        stack.enter_context(claim_home(home))
    except InputError as error:
        if alone or error.code != "home_in_use" or not embedded.attach():
            raise
        return embedded.url
    return stack.enter_context(embedded).url

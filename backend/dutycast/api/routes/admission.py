"""Refusing a caller's run while the queue is full. Runs that the product starts itself never come here."""

import sqlalchemy as sa

from dutycast.api.problems import RefusedError
from dutycast.settings import Settings
from dutycast.store.runs.runs import count_unfinished

SECONDS_TO_WAIT = 30


def admit(connection: sa.Connection, settings: Settings) -> None:
    """Call it after queuing the run and in the same transaction, which a refusal undoes."""
    if count_unfinished(connection) > settings.queue_limit:
        cause = f"The queue is full: it takes {settings.queue_limit:,} unfinished runs."
        remedy = "Wait for some to finish, or cancel some, and send it again."
        raise RefusedError(429, "queue_full", cause, remedy, {"Retry-After": str(SECONDS_TO_WAIT)})

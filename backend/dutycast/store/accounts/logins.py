"""Checking a password, with a limit on wrong guesses that every API process shares."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from dutycast.store.accounts import accounts, audit
from dutycast.store.accounts.passwords import matches
from dutycast.store.postgres.database import Row
from dutycast.store.tables.account_tables import login_attempts, users

MOST_ATTEMPTS = 10
WINDOW = timedelta(minutes=15)


class WrongPasswordError(Exception):
    """Or no such account, or a disabled one. A caller is not told which."""


class ThrottledError(Exception):
    def __init__(self, seconds: int) -> None:
        self.seconds = seconds


@contextmanager
def as_user(database: sa.Engine, name: str, password: str) -> Iterator[tuple[sa.Connection, Row]]:
    """A transaction in which the password is known to be this account's."""
    # An attempt is counted before it is checked, so that guesses sent at once cannot outrun the limit.
    with database.begin() as connection:
        attempts, left = _count_attempt(connection, name)
        user = accounts.find_user(connection, name)
    if attempts > MOST_ATTEMPTS:
        raise ThrottledError(max(1, math.ceil(left.total_seconds())))
    if not matches(user.password_hash if user else None, password) or user is None or user.disabled:
        if attempts == MOST_ATTEMPTS:
            summary = f"{MOST_ATTEMPTS} failed sign-ins as {user.name if user else 'an unknown name'}."
            with database.begin() as connection:
                audit.record(connection, audit.NO_LOGIN, "account.throttled", summary)
        raise WrongPasswordError
    with database.begin() as connection:
        # The account may have changed while the hash was being checked.
        accounts.take_turns(connection)
        same = (users.c.id == user.id, users.c.password_hash == user.password_hash, ~users.c.disabled)
        if (current := connection.execute(users.select().where(*same)).first()) is None:
            raise WrongPasswordError
        accounts.forget_attempts(connection, name)
        yield connection, current


def _count_attempt(connection: sa.Connection, name: str) -> tuple[int, timedelta]:
    """The attempts under this name in the present window, and the time until that ends."""
    now, columns = sa.func.now(), login_attempts.c
    connection.execute(login_attempts.delete().where(columns.since < now - WINDOW))
    first = insert(login_attempts).values(key=accounts.attempts_key(name), attempts=1, since=now)
    counted = first.on_conflict_do_update(index_elements=["key"], set_={"attempts": columns.attempts + 1})
    attempts, since, moment = connection.execute(
        counted.returning(columns.attempts, columns.since, now)
    ).one()
    return attempts, since + WINDOW - moment

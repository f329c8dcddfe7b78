"""Adding and changing accounts."""

import re
from hashlib import sha256

import sqlalchemy as sa

from dutycast.errors import InputError
from dutycast.roles import Role
from dutycast.store.accounts import audit
from dutycast.store.accounts.passwords import hash_password
from dutycast.store.errors import ConflictError, NotFoundError
from dutycast.store.postgres.database import Row, get_row, page
from dutycast.store.tables.account_tables import credentials, login_attempts, users

_NAME = re.compile(r"[a-z0-9][a-z0-9._@+-]{0,79}")
_ANY = sa.select(sa.exists().select_from(users))


def any_account(connection: sa.Connection) -> bool:
    return bool(connection.scalar(_ANY))


def attempts_key(name: str) -> str:
    return sha256(_plain(name).encode(errors="replace")).hexdigest()


def find_user(connection: sa.Connection, name: str) -> Row | None:
    wanted = _plain(name) if _NAME.fullmatch(_plain(name)) else ""
    return connection.execute(users.select().where(users.c.name == wanted)).first()


def user_named(connection: sa.Connection, name: str) -> Row:
    if (user := find_user(connection, name)) is None:
        raise NotFoundError("not_found", f"There is no account '{name}'.", "See `dutycast users list`.")
    return user


def get_user(connection: sa.Connection, user_id: int) -> Row:
    return get_row(connection, users.select().where(users.c.id == user_id), f"account {user_id}")


def list_users(connection: sa.Connection, limit: int, offset: int) -> tuple[list[Row], int]:
    return page(connection, users.select().order_by(users.c.name), limit, offset)


def add_user(connection: sa.Connection, actor: str, name: str, role: Role, password: str) -> Row:
    name = _plain(name)
    if not _NAME.fullmatch(name):
        cause = "A name has up to 80 letters, digits and . _ @ + -, and starts with a letter or digit."
        raise InputError("bad_name", cause, "Use a work login or an email address.", field="name")
    hashed = hash_password(password)
    take_turns(connection)
    if role != Role.ADMIN and not any_account(connection):
        cause = "The first account turns login on, so it must be an admin."
        raise ConflictError("last_admin", cause, "Give it the role admin.", field="role")
    if find_user(connection, name):
        raise ConflictError("name_taken", f"'{name}' already has an account.", "Change it.", field="name")
    connection.execute(users.insert().values(name=name, role=role, password_hash=hashed))
    forget_attempts(connection, name)
    audit.record(connection, actor, "account.added", f"Added {name} as {role}.", user=name, role=role)
    return user_named(connection, name)


def change_user(
    connection: sa.Connection,
    actor: str,
    user_id: int,
    *,
    role: Role | None = None,
    password: str | None = None,
    disabled: bool | None = None,
) -> Row:
    """Any change ends the account's sessions. Disabling it also revokes its tokens."""
    hashed = None if password is None else hash_password(password)
    take_turns(connection)
    user = get_user(connection, user_id)

    def change(verb: str, summary: str, **values: object) -> None:
        connection.execute(users.update().where(users.c.id == user_id).values(values))
        ended = credentials.delete().where(credentials.c.user_id == user_id)
        connection.execute(ended if disabled else ended.where(credentials.c.kind == "session"))
        audit.record(connection, actor, f"account.{verb}", summary, user=user.name)

    if role is not None and role != user.role:
        change("role_changed", f"Changed {user.name} from {user.role} to {role}.", role=role)
    if disabled is not None and disabled != user.disabled:
        verb = "disabled" if disabled else "enabled"
        change(verb, f"{verb.capitalize()} {user.name}.", disabled=disabled)
    if hashed is not None:
        change("password_set", f"Set the password of {user.name}.", password_hash=hashed)
        forget_attempts(connection, user.name)
    if not connection.scalar(sa.select(sa.exists().where(users.c.role == Role.ADMIN, ~users.c.disabled))):
        raise ConflictError("last_admin", f"{user.name} is the last admin.", "Make another admin first.")
    return get_user(connection, user_id)


def forget_attempts(connection: sa.Connection, name: str) -> None:
    connection.execute(login_attempts.delete().where(login_attempts.c.key == attempts_key(name)))


def _plain(name: str) -> str:
    return name.strip().lower()


def take_turns(connection: sa.Connection) -> None:
    """Otherwise two admins could each remove the other at once. Plain reads do not wait."""
    connection.execute(sa.text("LOCK TABLE users IN EXCLUSIVE MODE"))

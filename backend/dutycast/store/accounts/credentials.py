"""Browsers' sessions and scripts' tokens. Each is 256 random bits, so a quick hash is enough to store."""

import secrets
from datetime import timedelta
from hashlib import sha256
from typing import Any, Literal

import sqlalchemy as sa

from dutycast.errors import InputError
from dutycast.roles import Role
from dutycast.store.accounts import audit
from dutycast.store.errors import ConflictError
from dutycast.store.postgres.database import Row, get_row, page
from dutycast.store.tables.account_tables import credentials, users

Kind = Literal["session", "token"]
LONGEST_NAME, MOST_DAYS = 80, 3650

_NOW = sa.func.now()
_HOLDER = (
    sa.select(
        credentials.c.id,
        credentials.c.user_id,
        credentials.c.role.label("ceiling"),
        sa.func.coalesce(credentials.c.used_at < _NOW - timedelta(minutes=1), True).label("stale"),
        users.c.name,
        users.c.role,
    )
    .join_from(credentials, users)
    .where(
        credentials.c.digest == sa.bindparam("digest"),
        credentials.c.kind == sa.bindparam("kind"),
        sa.func.coalesce(credentials.c.expires_at > _NOW, True),
        ~users.c.disabled,
    )
)
_TOKENS: sa.Select[Any] = (
    sa.select(credentials, users.c.name.label("user"))
    .join_from(credentials, users)
    .where(credentials.c.kind == "token")
    .order_by(credentials.c.id.desc())
)


def holder_of(connection: sa.Connection, kind: Kind, secret: str) -> Row | None:
    """Whose it is, if it is good. A token's use is noted at most once a minute."""
    found = connection.execute(_HOLDER, {"digest": _digest(secret), "kind": kind}).first()
    if found and kind == "token" and found.stale:
        connection.execute(credentials.update().where(credentials.c.id == found.id).values(used_at=_NOW))
    return found


def open_session(connection: sa.Connection, user_id: int, lifetime: timedelta) -> str:
    expired = (credentials.c.kind == "session", credentials.c.expires_at < _NOW)
    connection.execute(credentials.delete().where(credentials.c.user_id == user_id, *expired))
    secret = secrets.token_urlsafe(32)
    session = {"user_id": user_id, "kind": "session", "name": "", "expires_at": _NOW + lifetime}
    connection.execute(credentials.insert().values(digest=_digest(secret), **session))
    return secret


def close_session(connection: sa.Connection, secret: str) -> None:
    connection.execute(credentials.delete().where(credentials.c.digest == _digest(secret)))


def make_token(
    connection: sa.Connection, actor: str, user: Row, name: str, role: Role | None, days: int | None
) -> tuple[Row, str]:
    """The token's record, and its secret, which cannot be had again."""
    role, name = role or Role(user.role), name.strip()
    if not 0 < len(name) <= LONGEST_NAME:
        cause = f"A token's name needs from 1 to {LONGEST_NAME} characters."
        raise InputError("bad_name", cause, "Say what it is for.", field="name")
    if user.disabled:
        raise ConflictError("disabled", f"{user.name} is disabled.", "Enable the account first.")
    if not Role(user.role).covers(role):
        cause = f"{user.name} has the role {user.role}, and a token cannot do more than its owner."
        raise InputError("role_too_high", cause, "Choose a lower role.", field="role")
    secret = f"dutycast_{secrets.token_hex(32)}"
    new = credentials.insert().values(
        user_id=user.id,
        kind="token",
        digest=_digest(secret),
        name=name,
        role=role,
        expires_at=None if days is None else _NOW + timedelta(days=days),
    )
    token_id = connection.execute(new.returning(credentials.c.id)).scalar_one()
    summary = f"Made the {role} token '{name}' for {user.name}."
    audit.record(connection, actor, "token.made", summary, user=user.name, token_id=token_id)
    return connection.execute(_TOKENS.where(credentials.c.id == token_id)).one(), secret


def list_tokens(
    connection: sa.Connection, user_id: int | None, limit: int, offset: int
) -> tuple[list[Row], int]:
    """One user's, or with None everyone's."""
    return page(connection, _tokens_of(user_id), limit, offset)


def revoke_token(connection: sa.Connection, actor: str, token_id: int, user_id: int | None) -> None:
    """Only if it is that user's. With None, whoever's it is."""
    token = get_row(connection, _tokens_of(user_id).where(credentials.c.id == token_id), f"token {token_id}")
    connection.execute(credentials.delete().where(credentials.c.id == token_id))
    summary = f"Revoked the token '{token.name}' of {token.user}."
    audit.record(connection, actor, "token.revoked", summary, user=token.user, token_id=token_id)


def _tokens_of(user_id: int | None) -> sa.Select[Any]:
    return _TOKENS if user_id is None else _TOKENS.where(credentials.c.user_id == user_id)


def _digest(secret: str) -> str:
    return sha256(secret.encode(errors="replace")).hexdigest()

"""Who sent a request."""

import hmac
from base64 import b64decode
from dataclasses import dataclass, field
from typing import Annotated, Literal

import sqlalchemy as sa
from fastapi import Depends, Request

from dutycast.roles import Role
from dutycast.store.accounts.audit import NO_LOGIN
from dutycast.store.accounts.credentials import holder_of

COOKIE = "__Host-dutycast"
CSRF_HEADER = "X-CSRF-Token"
Proof = Literal["none", "cookie", "bearer", "basic"]


@dataclass(frozen=True)
class Caller:
    """`user_id` is None where there is no login."""

    name: str
    role: Role
    user_id: int | None = None
    proof: Proof = "none"
    csrf_token: str | None = field(default=None, repr=False)


SOLE_USER = Caller(NO_LOGIN, Role.ADMIN)


def identify(connection: sa.Connection, request: Request) -> Caller | None:
    proof, secret = _presented(request)
    found = holder_of(connection, "session" if proof == "cookie" else "token", secret) if secret else None
    if found is None:
        return None
    role, ceiling = Role(found.role), Role(found.ceiling or found.role)
    csrf_token = csrf_token_of(secret) if proof == "cookie" else None
    return Caller(found.name, ceiling if role.covers(ceiling) else role, found.user_id, proof, csrf_token)


def csrf_token_of(session: str) -> str:
    """Only the cookie's holder can know it, and it does not give the cookie away."""
    return hmac.new(session.encode(), b"csrf", "sha256").hexdigest()


def _presented(request: Request) -> tuple[Proof, str]:
    scheme, _, value = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() == "bearer":
        return "bearer", value.strip()
    # The cookie comes before Basic credentials, which a browser may be repeating for a proxy in front.
    if COOKIE in request.cookies:
        return "cookie", request.cookies[COOKIE]
    if scheme.lower() == "basic":
        try:
            return "basic", b64decode(value).decode().rpartition(":")[2].strip()
        except ValueError:
            pass
    return "none", ""


async def _caller(request: Request) -> Caller:
    caller: Caller = request.state.caller
    return caller


async def _caller_if_any(request: Request) -> Caller | None:
    caller: Caller | None = request.state.caller
    return caller


Who = Annotated[Caller, Depends(_caller)]
WhoIfAnyone = Annotated[Caller | None, Depends(_caller_if_any)]

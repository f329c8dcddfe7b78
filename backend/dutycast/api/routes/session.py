"""Signing in and out, and changing one's own password."""

import asyncio
import math
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response
from pydantic import Field

from dutycast.api.callers import COOKIE, Caller, Who, csrf_token_of
from dutycast.api.dependencies import Configuration, Database
from dutycast.api.problems import RefusedError
from dutycast.api.schemas.shared import Reply
from dutycast.records import Options
from dutycast.roles import Role
from dutycast.store.accounts import accounts, audit, credentials
from dutycast.store.accounts.logins import ThrottledError, WrongPasswordError, as_user
from dutycast.store.accounts.passwords import LONGEST, SHORTEST
from dutycast.store.errors import ConflictError

router = APIRouter(prefix="/session", tags=["accounts"])

HASHES_AT_ONCE = 2
Password = Annotated[str, Field(max_length=LONGEST, json_schema_extra={"format": "password"})]
# The store checks the least length, and words the refusal.
NewPassword = Annotated[Password, Field(json_schema_extra={"format": "password", "minLength": SHORTEST})]
_COOKIE_FLAGS: dict[str, Any] = {"secure": True, "httponly": True, "samesite": "strict"}


class SignIn(Options):
    name: str = Field(max_length=200)
    password: Password


class PasswordChange(Options):
    current_password: Password
    password: NewPassword


class Session(Reply):
    name: str | None = Field(description="Null where there is no login.")
    role: Role
    csrf_token: str | None = Field(description="With the cookie, send this as X-CSRF-Token on every change.")


async def _turn_to_hash(request: Request) -> AsyncIterator[None]:
    """A hash takes 64 MB and a thread, so a flood of sign-ins waits here, where it holds neither."""
    state = request.app.state
    if not hasattr(state, "hashing"):
        state.hashing = asyncio.Semaphore(HASHES_AT_ONCE)
    async with state.hashing:
        yield


@router.get("")
async def get_session(caller: Who) -> Session:
    """Who the caller is."""
    name = None if caller.user_id is None else caller.name
    return Session(name=name, role=caller.role, csrf_token=caller.csrf_token)


@router.post("", status_code=201, dependencies=[Depends(_turn_to_hash)])
def sign_in(database: Database, settings: Configuration, body: SignIn, response: Response) -> Session:
    """Set the browser's cookie. Scripts use a token instead."""
    wrong = RefusedError(401, "wrong_password", "The name or the password is wrong.", "Try again.")
    with _refusing(wrong), as_user(database, body.name, body.password) as (connection, user):
        secret = credentials.open_session(connection, user.id, timedelta(hours=settings.session_hours))
        audit.record(connection, user.name, "account.signed_in", "Signed in.", user=user.name)
    response.set_cookie(COOKIE, secret, **_COOKIE_FLAGS)
    return Session(name=user.name, role=user.role, csrf_token=csrf_token_of(secret))


@router.delete("", status_code=204)
def sign_out(database: Database, request: Request, response: Response) -> None:
    with database.begin() as connection:
        credentials.close_session(connection, request.cookies.get(COOKIE, ""))
    response.delete_cookie(COOKIE, **_COOKIE_FLAGS)


@router.post("/password", status_code=204, dependencies=[Depends(_turn_to_hash)])
def change_password(database: Database, caller: Who, body: PasswordChange) -> None:
    """Ends all of the account's sessions, this one too."""
    user_id = account_of(caller)
    wrong = RefusedError(403, "wrong_password", "The current password is wrong.", "Try again.")
    with _refusing(wrong), as_user(database, caller.name, body.current_password) as (connection, _):
        accounts.change_user(connection, caller.name, user_id, password=body.password)


def account_of(caller: Caller) -> int:
    if caller.user_id is None:
        raise ConflictError("no_login", "There are no accounts, so none is needed.", "Add an admin first.")
    return caller.user_id


@contextmanager
def _refusing(wrong: RefusedError) -> Iterator[None]:
    try:
        yield
    except WrongPasswordError:
        raise wrong from None
    except ThrottledError as error:
        remedy = f"Wait {math.ceil(error.seconds / 60)} min, or ask an admin to set a new password."
        cause, headers = "Too many attempts have failed.", {"Retry-After": str(error.seconds)}
        raise RefusedError(429, "throttled", cause, remedy, headers) from None

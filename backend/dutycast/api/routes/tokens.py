"""/tokens."""

from datetime import datetime

from fastapi import APIRouter
from pydantic import Field

from dutycast.api.callers import Caller, Who
from dutycast.api.dependencies import Database, Id, Limit, Offset
from dutycast.api.routes.session import account_of
from dutycast.api.schemas.shared import Page, Reply
from dutycast.records import Options
from dutycast.roles import Role
from dutycast.store.accounts import credentials as store
from dutycast.store.accounts.accounts import get_user

router = APIRouter(prefix="/tokens", tags=["accounts"])


class NewToken(Options):
    name: str = Field(min_length=1, max_length=store.LONGEST_NAME, description="What it is for.")
    role: Role | None = Field(default=None, description="The most that it may do. By default, your role.")
    days: int | None = Field(default=None, ge=1, le=store.MOST_DAYS, description="By default, no expiry.")


class Token(Reply):
    id: int
    name: str
    user: str
    role: Role
    created_at: datetime
    expires_at: datetime | None
    used_at: datetime | None = Field(description="To within a minute.")


class MadeToken(Token):
    token: str = Field(description="Shown only this once.")


@router.get("")
def list_tokens(database: Database, caller: Who, limit: Limit = 100, offset: Offset = 0) -> Page[Token]:
    """Your own, newest first. An admin sees everyone's."""
    with database.connect() as connection:
        rows, total = store.list_tokens(connection, _owner(caller), limit, offset)
    return Page[Token](items=rows, total=total, limit=limit, offset=offset)


@router.post("", status_code=201)
def make_token(database: Database, caller: Who, body: NewToken) -> MadeToken:
    with database.begin() as connection:
        user = get_user(connection, account_of(caller))
        row, secret = store.make_token(connection, caller.name, user, body.name, body.role, body.days)
    return MadeToken.model_validate({**row._asdict(), "token": secret})


@router.delete("/{id}", status_code=204)
def revoke_token(database: Database, caller: Who, id: Id) -> None:
    """Your own. An admin may revoke anyone's."""
    with database.begin() as connection:
        store.revoke_token(connection, caller.name, id, _owner(caller))


def _owner(caller: Caller) -> int | None:
    return None if caller.role == Role.ADMIN else account_of(caller)

"""/users."""

from datetime import datetime

from fastapi import APIRouter, Request, Response
from pydantic import Field

from dutycast.api.callers import Who
from dutycast.api.dependencies import Database, Id, Limit, Offset
from dutycast.api.routes.session import NewPassword
from dutycast.api.schemas.shared import Page, Reply
from dutycast.records import Options
from dutycast.roles import Role
from dutycast.store.accounts import accounts as store

router = APIRouter(prefix="/users", tags=["accounts"])


class NewUser(Options):
    name: str = Field(max_length=80)
    role: Role
    password: NewPassword


class UserChange(Options):
    role: Role | None = None
    password: NewPassword | None = None
    disabled: bool | None = None


class User(Reply):
    id: int
    name: str
    role: Role
    disabled: bool
    created_at: datetime


@router.get("")
def list_users(database: Database, limit: Limit = 100, offset: Offset = 0) -> Page[User]:
    with database.connect() as connection:
        rows, total = store.list_users(connection, limit, offset)
    return Page[User](items=rows, total=total, limit=limit, offset=offset)


@router.post("", status_code=201)
def add_user(database: Database, caller: Who, body: NewUser, request: Request, response: Response) -> User:
    """The first account must be an admin, and turns login on for good."""
    with database.begin() as connection:
        user = store.add_user(connection, caller.name, body.name, body.role, body.password)
    response.headers["Location"] = f"{request.url.path}/{user.id}"
    return User.model_validate(user)


@router.get("/{id}")
def get_user(database: Database, id: Id) -> User:
    with database.connect() as connection:
        return User.model_validate(store.get_user(connection, id))


@router.patch("/{id}")
def change_user(database: Database, caller: Who, id: Id, body: UserChange) -> User:
    """Any change ends the account's sessions. Disabling it also revokes its tokens."""
    with database.begin() as connection:
        return User.model_validate(store.change_user(connection, caller.name, id, **dict(body)))

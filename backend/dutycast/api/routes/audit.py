"""GET /audit."""

from datetime import datetime
from typing import Annotated, Any

from fastapi import APIRouter, Query
from pydantic import Field

from dutycast.api.callers import Who
from dutycast.api.dependencies import Database, Limit, Offset
from dutycast.api.schemas.shared import Page, Reply
from dutycast.roles import Role
from dutycast.store.accounts import audit as store

router = APIRouter(prefix="/audit", tags=["accounts"])


class AuditEntry(Reply):
    id: int
    created_at: datetime
    actor: str = Field(
        description="An account's name, or in brackets a source, the command line or no login."
    )
    action: str = Field(description="A topic and a verb, such as round.frozen.")
    summary: str
    link: str | None = Field(description="The dashboard's page for it, such as /rounds/3.")
    details: dict[str, Any]


@router.get("")
def list_audit_entries(
    database: Database,
    caller: Who,
    topic: store.Topic | None = None,
    q: Annotated[str, Query(max_length=200, description="Words in the actor or the summary.")] = "",
    limit: Limit = 100,
    offset: Offset = 0,
) -> Page[AuditEntry]:
    """Newest first. Only admins see the entries on accounts and tokens."""
    with database.connect() as connection:
        rows, total = store.list_entries(
            connection, topic, q, limit, offset, accounts=caller.role == Role.ADMIN
        )
    return Page[AuditEntry](items=rows, total=total, limit=limit, offset=offset)

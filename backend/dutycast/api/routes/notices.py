"""/notices."""

from datetime import datetime

from fastapi import APIRouter
from pydantic import Field

from dutycast.api.dependencies import Database, Id, Limit, Offset
from dutycast.api.schemas.shared import Page, Reply
from dutycast.store.outlooks import notices as store

router = APIRouter(prefix="/notices", tags=["notices"])


class NoticeItem(Reply):
    id: int
    kind: str
    message: str
    link: str | None = Field(description="The dashboard's page for it, such as /outlooks/3.")
    delivery: store.Delivery = Field(description="To the webhook. `none` if there was no webhook.")
    created_at: datetime
    dismissed_at: datetime | None


@router.get("")
def list_notices(
    database: Database, dismissed: bool = False, limit: Limit = 100, offset: Offset = 0
) -> Page[NoticeItem]:
    """Newest first."""
    with database.connect() as connection:
        rows, total = store.list_notices(connection, dismissed, limit, offset)
    return Page[NoticeItem](items=rows, total=total, limit=limit, offset=offset)


@router.post("/{id}/dismiss")
def dismiss_notice(database: Database, id: Id) -> NoticeItem:
    with database.begin() as connection:
        store.dismiss(connection, id)
        return NoticeItem.model_validate(store.get_notice(connection, id))

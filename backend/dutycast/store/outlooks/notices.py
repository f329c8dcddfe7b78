"""Notices: what happened while nobody was looking. Each is raised once, and shown until it is dismissed."""

from typing import Literal

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from dutycast.store.postgres.database import Row, get_row, page
from dutycast.store.tables.outlook_tables import notices

# A notice is `new` until a worker has seen whether there is a webhook to call, and `none` if there was not.
Delivery = Literal["new", "none", "pending", "delivered", "failed"]


def raise_notice(
    connection: sa.Connection, kind: str, message: str, *, key: str, link: str | None = None
) -> int | None:
    """The new notice's id, or None if that key was ever used, so a key must name one occurrence.

    `link` is a page of the dashboard, such as `/sources/3`. The message may be sent to the webhook.
    """
    page_path = link.removeprefix("/#").removeprefix("#") if link else None
    new = insert(notices).values(kind=kind, key=key, message=message, link=page_path)
    once = new.on_conflict_do_nothing(index_elements=["key"]).returning(notices.c.id)
    notice_id: int | None = connection.scalar(once)
    return notice_id


def get_notice(connection: sa.Connection, notice_id: int) -> Row:
    return get_row(connection, notices.select().where(notices.c.id == notice_id), f"notice {notice_id}")


def list_notices(
    connection: sa.Connection, dismissed: bool, limit: int, offset: int
) -> tuple[list[Row], int]:
    query = notices.select().where(notices.c.dismissed_at.is_not(None) == dismissed)
    return page(connection, query.order_by(notices.c.id.desc()), limit, offset)


def dismiss(connection: sa.Connection, notice_id: int) -> None:
    _dismiss(connection, notices.c.id == notice_id)


def dismiss_linked(connection: sa.Connection, link: str) -> None:
    """For a page that no longer exists."""
    _dismiss(connection, notices.c.link == link)


def claim_new(connection: sa.Connection, delivery: Delivery) -> list[int]:
    """Each notice goes to one caller only, however many ask at once."""
    new = sa.select(notices.c.id).where(notices.c.delivery == "new").with_for_update(skip_locked=True)
    claim = notices.update().where(notices.c.id.in_(new)).values(delivery=delivery)
    return sorted(connection.scalars(claim.returning(notices.c.id)))


def record_delivery(connection: sa.Connection, notice_id: int, delivery: Delivery) -> None:
    connection.execute(notices.update().where(notices.c.id == notice_id).values(delivery=delivery))


def _dismiss(connection: sa.Connection, which: sa.ColumnElement[bool]) -> None:
    shown = notices.update().where(which, notices.c.dismissed_at.is_(None))
    connection.execute(shown.values(dismissed_at=sa.func.clock_timestamp()))

"""Which worker processes are alive, and whether they are ready for runs."""

from datetime import timedelta
from uuid import UUID

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from dutycast.store.tables import workers


def check_in(connection: sa.Connection, worker_id: UUID, ready: bool) -> None:
    state = {"ready": ready, "seen_at": sa.func.now()}
    new = insert(workers).values(id=worker_id, **state)
    connection.execute(new.on_conflict_do_update(index_elements=[workers.c.id], set_=state))
    connection.execute(workers.delete().where(workers.c.seen_at < sa.func.now() - timedelta(days=1)))


def check_out(connection: sa.Connection, worker_id: UUID) -> None:
    connection.execute(workers.delete().where(workers.c.id == worker_id))


def count_workers(connection: sa.Connection, timeout: float) -> tuple[int, int]:
    """How many are alive, and how many of those are ready."""
    counts = sa.select(sa.func.count(), sa.func.count().filter(workers.c.ready))
    recent = workers.c.seen_at > sa.func.now() - timedelta(seconds=timeout)
    alive, ready = connection.execute(counts.where(recent)).one()
    return alive, ready


def forget_workers(connection: sa.Connection) -> None:
    """For a caller who knows that every worker is dead. Their jobs then count as stalled at once."""
    connection.execute(workers.delete())
    connection.execute(sa.text("DELETE FROM procrastinate_workers"))

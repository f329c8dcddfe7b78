"""Counts of the work in hand, which are the same from every process."""

import sqlalchemy as sa

from dutycast.store.tables import Status, runs

_WAITING = "SELECT queue_name, count(*) FROM procrastinate_jobs WHERE status = 'todo' GROUP BY queue_name"


def runs_by_status(connection: sa.Connection) -> dict[str, int]:
    counts = connection.execute(sa.select(runs.c.status, sa.func.count()).group_by(runs.c.status))
    return {status.value: 0 for status in Status} | {row.status: row[1] for row in counts}


def waiting_jobs(connection: sa.Connection) -> dict[str, int]:
    """By queue. An empty queue is left out."""
    return {row.queue_name: row[1] for row in connection.execute(sa.text(_WAITING))}

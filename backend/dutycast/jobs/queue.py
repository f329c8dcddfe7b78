"""Putting jobs on the queue, inside the caller's transaction."""

from datetime import datetime
from typing import Any

import sqlalchemy as sa
from procrastinate import App, SyncPsycopgConnector

# Each queue has its own slots in a worker, so a run never waits behind parts.
RUNS = "runs"
PARTS = "parts"
SOURCES = "sources"
WEBHOOKS = "webhooks"
QUEUES = (RUNS, PARTS, SOURCES, WEBHOOKS)

RUN_TASK = "run"
PART_TASK = "part"
CHECK_TASK = "check"
WEBHOOK_TASK = "webhook"

# Never opened: it only writes through the connections that it is handed.
_writer = App(connector=SyncPsycopgConnector())


def enqueue_run(connection: sa.Connection, run_id: int) -> None:
    _enqueue(connection, RUN_TASK, RUNS, 0, [{"run_id": run_id}])


def enqueue_parts(connection: sa.Connection, parts: list[dict[str, Any]]) -> None:
    """Each item holds the arguments of `tasks.run_part`."""
    _enqueue(connection, PART_TASK, PARTS, -1, parts)


def enqueue_webhook(
    connection: sa.Connection, notice_id: int, attempt: int, at: datetime | None = None
) -> None:
    raw = connection.connection.driver_connection
    task = _writer.configure_task(WEBHOOK_TASK, queue=WEBHOOKS, schedule_at=at, connection=raw)
    task.defer(notice_id=notice_id, attempt=attempt)


def enqueue_check(connection: sa.Connection, check_id: int) -> None:
    _enqueue(connection, CHECK_TASK, SOURCES, 0, [{"check_id": check_id}])


def _enqueue(
    connection: sa.Connection, task: str, queue: str, priority: int, jobs: list[dict[str, Any]]
) -> None:
    raw = connection.connection.driver_connection
    _writer.configure_task(task, queue=queue, priority=priority, connection=raw).batch_defer(*jobs)

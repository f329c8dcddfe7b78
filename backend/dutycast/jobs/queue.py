"""Putting jobs on the queue, inside the caller's transaction."""

from typing import Any

import sqlalchemy as sa
from procrastinate import App, SyncPsycopgConnector

# Each queue has its own slots in a worker, so a run never waits behind parts, nor recovery behind either.
RUNS = "runs"
PARTS = "parts"
HOUSEKEEPING = "housekeeping"

RUN_TASK = "run"
PART_TASK = "part"

# Never opened: it only writes through the connections that it is handed.
_writer = App(connector=SyncPsycopgConnector())


def enqueue_run(connection: sa.Connection, run_id: int) -> None:
    _enqueue(connection, RUN_TASK, RUNS, 0, [{"run_id": run_id}])


def enqueue_parts(connection: sa.Connection, parts: list[dict[str, Any]]) -> None:
    """Each item holds the arguments of `tasks.run_part`."""
    _enqueue(connection, PART_TASK, PARTS, -1, parts)


def _enqueue(
    connection: sa.Connection, task: str, queue: str, priority: int, jobs: list[dict[str, Any]]
) -> None:
    raw = connection.connection.driver_connection
    _writer.configure_task(task, queue=queue, priority=priority, connection=raw).batch_defer(*jobs)

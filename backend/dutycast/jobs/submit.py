"""Accepting a run."""

from typing import Any

import sqlalchemy as sa

from dutycast.analyses.kind import Kind, Request
from dutycast.jobs.queue import enqueue_run
from dutycast.store.runs import insert_run
from dutycast.store.series import as_series, choose_series


def submit_run(connection: sa.Connection, kind: Kind[Any, Any], request: Request) -> int:
    """Check the request against the latest data, pin those vintages, and queue the run."""
    inputs = choose_series(connection, request.series_names(), request.start or request.end)
    resolved = kind.resolve(request, {row.name: as_series(row) for row in inputs})
    title = f"{kind.title}: {inputs[0].title or inputs[0].name}" if inputs else kind.title
    run_id = insert_run(connection, kind.name, title, resolved.model_dump(mode="json"), inputs)
    enqueue_run(connection, run_id)
    return run_id

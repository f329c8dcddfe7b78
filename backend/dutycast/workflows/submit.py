"""Accepting a run."""

from typing import Any

import sqlalchemy as sa

from dutycast.analyses.backtest.request import BacktestRequest
from dutycast.analyses.kind import Kind
from dutycast.analyses.revision.request import RevisionRequest
from dutycast.analyses.workload import require_affordable
from dutycast.data.request import Request
from dutycast.jobs.queue import enqueue_run
from dutycast.store.postgres.database import Row
from dutycast.store.runs.runs import get_run, inputs_of, insert_run
from dutycast.store.series.series import as_series, choose_series
from dutycast.workflows.backtests import spell_out
from dutycast.workflows.revisions import pin_sides


def submit_run(connection: sa.Connection, kind: Kind[Any, Any], request: Request) -> int:
    """Check the request against the latest data, pin those vintages, and queue the run.

    A revision between stored runs pins their vintages instead.
    """
    full: Request = request
    if isinstance(request, RevisionRequest) and (request.earlier.is_stored or request.later.is_stored):
        full, inputs = pin_sides(connection, request)
    elif isinstance(request, BacktestRequest):
        full, inputs = spell_out(connection, request)
    else:
        inputs = choose_series(connection, request.series_names(), request.start or request.end)
    return queue_run(connection, kind, request, inputs, full)


def queue_run(
    connection: sa.Connection,
    kind: Kind[Any, Any],
    request: Request,
    inputs: list[Row],
    full: Request | None = None,
) -> int:
    """On the given vintages. `full` is the request with whatever the store has added to it."""
    full = full or request
    resolved = kind.resolve(full, full.data_from([as_series(row) for row in inputs]))
    require_affordable(resolved, in_parts=kind.run_part is not None)
    title = f"{kind.title}: {inputs[0].title or inputs[0].name}" if inputs else kind.title
    filled, submitted = resolved.model_dump(mode="json"), request.model_dump(mode="json")
    run_id = insert_run(connection, kind.name, title, filled, inputs, submitted)
    enqueue_run(connection, run_id)
    return run_id


def reproduce_run(connection: sa.Connection, original_id: int) -> int:
    """Queue a run's request again on the vintages that it pinned, whatever has been imported since."""
    original, inputs = get_run(connection, original_id), inputs_of(connection, [original_id])
    run_id = insert_run(
        connection,
        original.kind,
        original.title,
        original.request,
        inputs,
        original.submitted_request,
        original_id,
    )
    enqueue_run(connection, run_id)
    return run_id

"""The work behind a job. Any job may be delivered twice, so each is safe to repeat."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa

from dutycast.analyses.kind import Kind
from dutycast.analyses.registry import kind_named
from dutycast.data.request import Data, Request
from dutycast.engine.threads import one_thread
from dutycast.errors import CancelledError, InputError
from dutycast.jobs.context import Interrupted, QueueContext, Suspended, report_stage
from dutycast.jobs.queue import enqueue_parts, enqueue_run
from dutycast.series import Series
from dutycast.store.runs import parts, runs
from dutycast.store.runs.outputs import insert_outputs
from dutycast.store.series.series import as_series

OUTAGES = (sa.exc.OperationalError, sa.exc.TimeoutError)

log = logging.getLogger(__name__)


def run(database: sa.Engine, stopping: Callable[[], bool], run_id: int) -> None:
    with _outcome(database, run_id, requeue=lambda connection: enqueue_run(connection, run_id)):
        with database.begin() as connection:
            if not runs.start(connection, run_id):
                return
        kind, request, data = _load(database, run_id)
        result = kind.run(request, data, QueueContext(database, run_id, stopping))
        body, summary = result.model_dump_json(), kind.summary(request, result)
        outputs = _outputs(kind, request, data)
        with database.begin() as connection:
            if runs.succeed(connection, run_id, body, summary) and outputs:
                insert_outputs(connection, run_id, outputs)


def run_part(
    database: sa.Engine,
    stopping: Callable[[], bool],
    run_id: int,
    stage: str,
    position: int,
    span: list[float],
) -> None:
    arguments = {"run_id": run_id, "stage": stage, "position": position, "span": span}
    with _outcome(database, run_id, requeue=lambda connection: enqueue_parts(connection, [arguments])):
        with database.connect() as connection:
            task = parts.waiting_task(connection, run_id, stage, position)
        if task is None:
            return
        kind, request, data = _load(database, run_id)
        if kind.run_part is None:
            raise TypeError(f"The kind '{kind.name}' asked for parts but has no run_part.")
        with one_thread():
            output = kind.run_part(request, data, task, QueueContext(database, run_id, stopping).check)
        with database.begin() as connection:
            wanted = runs.is_unfinished(connection, run_id, lock=True)
            if wanted and parts.save_output(connection, run_id, stage, position, output):
                done, total = parts.count_parts(connection, run_id, stage)
                report_stage(connection, run_id, stage, span, done, total)
                if done == total:
                    enqueue_run(connection, run_id)


def _outputs(kind: Kind[Any, Any], request: Request, data: Data) -> dict[str, Series]:
    """A result is worth keeping even if no series can be made from it."""
    try:
        return kind.make(request, data) if kind.make else {}
    except InputError:
        return {}


def _load(database: sa.Engine, run_id: int) -> tuple[Kind[Any, Any], Request, Data]:
    with database.connect() as connection:
        stored = runs.get_run(connection, run_id)
        inputs = runs.inputs_of(connection, [run_id], values=True)
    kind = kind_named(stored.kind)
    request = kind.request.model_validate(stored.request)
    return kind, request, request.data_from([as_series(row) for row in inputs])


@contextmanager
def _outcome(database: sa.Engine, run_id: int, requeue: Callable[[sa.Connection], None]) -> Iterator[None]:
    """Record how the work ended, if not by success. An outage passes through, and the queue tries again."""
    try:
        yield
    except (Suspended, CancelledError):
        pass
    except Interrupted:
        with database.begin() as connection:
            requeue(connection)
    except OUTAGES:
        raise
    except Exception as error:
        if not isinstance(error, InputError):
            log.exception("Run %s failed", run_id)
            error = InputError(
                "internal_error",
                "The run stopped on a fault in dutycast, not in your data.",
                f"Report it with the worker's log for run {run_id}.",
            )
        with database.begin() as connection:
            runs.fail(connection, run_id, error)

"""Runs, from queued to finished. Every change applies only to an unfinished run and says if it did."""

from collections.abc import Sequence
from typing import Any

import sqlalchemy as sa

from dutycast.errors import InputError
from dutycast.settings import VERSION
from dutycast.store.errors import ConflictError
from dutycast.store.postgres.database import Lock, Row, get_row, hold, page
from dutycast.store.series.series import FACTS, VALUES
from dutycast.store.tables import (
    UNFINISHED,
    Status,
    run_inputs,
    run_parts,
    run_results,
    runs,
    series,
    vintages,
)
from dutycast.store.tables.outlook_tables import outlook_runs, outlooks

# Raise this when stored results need converting before today's models can read them.
RESULT_FORMAT = 1

_INPUTS = FACTS.join(run_inputs).add_columns(run_inputs.c.run_id).order_by(run_inputs.c.position)


def insert_run(
    connection: sa.Connection,
    kind: str,
    title: str,
    request: dict[str, Any],
    inputs: Sequence[Row],
    submitted: dict[str, Any] | None = None,
    reproduces: int | None = None,
) -> int:
    """`request` is resolved against the inputs, and `submitted` is what it was before."""
    new = runs.insert().values(
        kind=kind,
        title=title,
        request=request,
        submitted_request=submitted or request,
        seed=request["seed"],
        reproduces=reproduces,
        version=VERSION,
        progress_message="Waiting for a worker",
    )
    run_id: int = connection.execute(new.returning(runs.c.id)).scalar_one()
    for position, row in enumerate(inputs):
        pin = run_inputs.insert().values(
            run_id=run_id, position=position, series_id=row.id, vintage=row.vintage
        )
        connection.execute(pin)
    return run_id


def get_run(connection: sa.Connection, run_id: int) -> Row:
    return get_row(connection, runs.select().where(runs.c.id == run_id), f"run {run_id}", "the list of runs")


def list_runs(
    connection: sa.Connection, kind: str | None, status: Status | None, search: str, limit: int, offset: int
) -> tuple[list[Row], int]:
    query = runs.select().order_by(runs.c.id.desc())
    if kind:
        query = query.where(runs.c.kind == kind)
    if status:
        query = query.where(runs.c.status == status)
    if not (words := search.split()):
        return page(connection, query, limit, offset)
    # A search reads every run, so it is made once for both the page and the count.
    found = connection.scalars(query.with_only_columns(runs.c.id).where(*map(_mentions, words))).all()
    return list(connection.execute(query.where(runs.c.id.in_(found[offset : offset + limit])))), len(found)


def _mentions(word: str) -> sa.ColumnElement[bool]:
    def holds(*texts: sa.ColumnElement[Any]) -> sa.ColumnElement[bool]:
        return sa.or_(*(text.icontains(word, autoescape=True) for text in texts))

    by_series = sa.select(run_inputs.c.run_id).join(series, series.c.id == run_inputs.c.series_id)
    by_outlook = sa.select(outlook_runs.c.run_id).join(outlooks)
    return sa.or_(
        holds(runs.c.title, runs.c.summary, runs.c.error["message"].as_string()),
        sa.cast(runs.c.id, sa.Text) == word,
        runs.c.id.in_(by_series.where(holds(series.c.name))),
        runs.c.id.in_(by_outlook.where(holds(outlooks.c.name))),
    )


def pins_of(connection: sa.Connection, run_id: int) -> list[tuple[int, int]]:
    """Each input's series id and vintage."""
    return [(row.id, row.vintage) for row in inputs_of(connection, [run_id])]


def pins_by_run(connection: sa.Connection, run_ids: Sequence[int]) -> dict[int, list[Row]]:
    """What a list of runs shows of their inputs. Unlike `inputs_of`, it unpacks no vintage's periods."""
    query = (
        sa.select(run_inputs.c.run_id, *vintages.c["name", "series_id", "vintage", "simulated"])
        .select_from(run_inputs.join(vintages))
        .where(run_inputs.c.run_id == sa.any_(sa.literal(list(run_ids), sa.ARRAY(sa.BigInteger))))
        .order_by(run_inputs.c.position)
    )
    pins: dict[int, list[Row]] = {run_id: [] for run_id in run_ids}
    for pin in connection.execute(query):
        pins[pin.run_id].append(pin)
    return pins


def inputs_of(connection: sa.Connection, run_ids: Sequence[int], *, values: bool = False) -> list[Row]:
    """The pinned vintages, in the order of each request."""
    query = _INPUTS.add_columns(*VALUES) if values else _INPUTS
    return list(connection.execute(query.where(run_inputs.c.run_id.in_(run_ids))))


def result_of(connection: sa.Connection, run: Row) -> str:
    """The result's JSON, exactly as it was stored."""
    if run.status in UNFINISHED:
        raise ConflictError("not_finished", f"Run {run.id} is still {run.status}.", "Wait for it to finish.")
    if run.status != Status.SUCCEEDED:
        cause = f"failed: {run.error['message']}" if run.error else "was cancelled."
        raise ConflictError("no_result", f"Run {run.id} {cause}", "Start a new run.")
    stored = connection.execute(run_results.select().where(run_results.c.run_id == run.id)).one()
    if stored.format > RESULT_FORMAT:
        raise ConflictError("newer_result", f"Run {run.id} was made by dutycast {run.version}.", "Upgrade.")
    return str(stored.body)


def is_unfinished(connection: sa.Connection, run_id: int, *, lock: bool = False) -> bool:
    """With `lock`, the answer holds until the transaction ends."""
    query = sa.select(runs.c.id).where(runs.c.id == run_id, runs.c.status.in_(UNFINISHED))
    return connection.execute(query.with_for_update(key_share=True) if lock else query).first() is not None


def count_unfinished(connection: sa.Connection) -> int:
    """Callers take turns until their transactions end, so each counts the runs that the others added."""
    hold(connection, Lock.ADMISSION)
    return connection.execute(sa.select(sa.func.count()).where(runs.c.status.in_(UNFINISHED))).scalar_one()


def start(connection: sa.Connection, run_id: int) -> bool:
    return _update(
        connection,
        run_id,
        status=Status.RUNNING,
        version=VERSION,
        started_at=sa.func.coalesce(runs.c.started_at, sa.func.clock_timestamp()),
        progress_message=sa.case((runs.c.started_at.is_(None), "Starting"), else_=runs.c.progress_message),
    )


def report(connection: sa.Connection, run_id: int, fraction: float, message: str) -> bool:
    """A replayed run passes its earlier marks again, and the bar must not go back."""
    fraction = min(fraction, 1.0) if fraction > 0 else 0.0
    return _update(
        connection,
        run_id,
        progress_fraction=sa.func.greatest(runs.c.progress_fraction, fraction),
        progress_message=sa.case(
            (runs.c.progress_fraction <= fraction, message), else_=runs.c.progress_message
        ),
    )


def succeed(connection: sa.Connection, run_id: int, result: str, summary: str) -> bool:
    done = _finish(connection, run_id, Status.SUCCEEDED, summary=summary, progress_fraction=1.0)
    if done:
        connection.execute(run_results.insert().values(run_id=run_id, format=RESULT_FORMAT, body=result))
    return done


def fail(connection: sa.Connection, run_id: int, error: InputError) -> bool:
    return _finish(connection, run_id, Status.FAILED, error=error_facts(error))


def error_facts(error: InputError) -> dict[str, Any]:
    return {name: getattr(error, name) for name in ("code", "message", "remedy", "field", "series", "period")}


def cancel(connection: sa.Connection, run_id: int) -> None:
    """Cancelling twice is harmless. Workers notice at their next check."""
    _finish(connection, run_id, Status.CANCELLED)
    if (status := get_run(connection, run_id).status) != Status.CANCELLED:
        cause = f"Run {run_id} has already {status}."
        raise ConflictError("already_finished", cause, "Only a queued or running run can be cancelled.")


def _finish(connection: sa.Connection, run_id: int, status: Status, **values: Any) -> bool:
    now = sa.func.clock_timestamp()
    done = _update(
        connection, run_id, status=status, finished_at=now, progress_message=status.title(), **values
    )
    connection.execute(run_parts.delete().where(run_parts.c.run_id == run_id))
    return done


def _update(connection: sa.Connection, run_id: int, **values: Any) -> bool:
    change = runs.update().where(runs.c.id == run_id, runs.c.status.in_(UNFINISHED)).values(values)
    return connection.execute(change).rowcount == 1

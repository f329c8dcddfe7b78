"""Keeping the series that runs make up with their inputs.

Each tick compares the vintages that a recipe last saw with those that are stored, under the import lock. So any
number of imports, missed ticks and workers lead to one run, and a failure is not tried again on the same data.
"""

import json
import logging
from datetime import timedelta

import sqlalchemy as sa

from dutycast.analyses.registry import kind_named
from dutycast.errors import InputError
from dutycast.jobs.tasks import OUTAGES
from dutycast.store import made
from dutycast.store.outlooks.notices import raise_notice
from dutycast.store.outlooks.outlook_data import awaits_sources
from dutycast.store.postgres.database import Lock, Row, hold
from dutycast.store.runs import runs
from dutycast.store.series.series import get_live
from dutycast.store.tables import UNFINISHED, Status
from dutycast.workflows.submit import queue_run

log = logging.getLogger(__name__)


def tend_made_series(database: sa.Engine, longest_wait: timedelta) -> None:
    """`longest_wait` is for sources that are due together."""
    with database.begin() as connection:
        if not made.behind(connection):
            return
        hold(connection, Lock.IMPORT)
        for recipe in made.behind(connection):
            if recipe.next_run_id is not None:
                _settle(connection, recipe, runs.get_run(connection, recipe.next_run_id))
        # Outputs of one request share a run.
        started: dict[str, int] = {}
        for recipe in made.behind(connection):
            if recipe.next_run_id is None and not made.any_behind(connection, recipe.inputs):
                inputs = [get_live(connection, each) for each in recipe.inputs]
                if not awaits_sources(connection, [row.name for row in inputs], longest_wait):
                    _start(connection, recipe, inputs, started)


def _start(connection: sa.Connection, recipe: Row, inputs: list[Row], started: dict[str, int]) -> None:
    vintages = [row.vintage for row in sorted(inputs, key=lambda row: row.id)]
    made.update(connection, recipe.series_id, vintages_seen=vintages)
    work = json.dumps([recipe.settings["kind"], recipe.settings["request"], recipe.inputs])
    try:
        with connection.begin_nested():
            if work not in started:
                kind = kind_named(recipe.settings["kind"])
                request = kind.request.model_validate(recipe.settings["request"])
                started[work] = queue_run(connection, kind, request, inputs)
    except OUTAGES:
        raise
    except Exception as error:
        _fail(connection, recipe, _reason(recipe, error), f"vintages {vintages}")
    else:
        made.update(connection, recipe.series_id, next_run_id=started[work])


def _settle(connection: sa.Connection, recipe: Row, run: Row) -> None:
    if run.status in UNFINISHED:
        return
    if run.status == Status.CANCELLED:
        made.record_problem(connection, recipe.series_id, f"Run {run.id} was cancelled.")
    elif run.status == Status.FAILED:
        reason = f"Run {run.id} failed: {run.error['message']} {run.error['remedy']}".strip()
        _fail(connection, recipe, reason, f"run {run.id}")
    else:
        try:
            with connection.begin_nested():
                made.take_output(connection, recipe, run)
        except OUTAGES:
            raise
        except Exception as error:
            _fail(connection, recipe, _reason(recipe, error), f"run {run.id}")


def _fail(connection: sa.Connection, recipe: Row, reason: str, occasion: str) -> None:
    made.record_problem(connection, recipe.series_id, reason)
    raise_notice(
        connection,
        "series_failed",
        f"The series '{recipe.name}' could not be made again, and keeps its last values. {reason}",
        key=f"series {recipe.series_id} failed: {occasion}",
        link=made.link_to(recipe.series_id),
    )


def _reason(recipe: Row, error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    log.error("Series %s could not be made again", recipe.series_id, exc_info=error)
    return f"It met a fault in dutycast. Report it with the worker's log for series {recipe.series_id}."

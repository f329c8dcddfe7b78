"""Saving an outlook, changing it, and running it on request."""

import sqlalchemy as sa

from dutycast.analyses.forecast import FORECAST
from dutycast.errors import InputError
from dutycast.forecasts.request import ForecastRequest
from dutycast.store.outlooks import outlooks
from dutycast.store.postgres.database import Row
from dutycast.store.runs import runs
from dutycast.store.series.series import choose_series
from dutycast.store.tables import UNFINISHED, Status
from dutycast.store.tables.outlook_tables import Cause
from dutycast.workflows.settling import settle_runs
from dutycast.workflows.submit import submit_run


def create_outlook(connection: sa.Connection, name: str, request: ForecastRequest) -> int:
    outlook_id = _insert(connection, name, request)
    start_run(connection, outlooks.get_outlook(connection, outlook_id), Cause.CREATED)
    return outlook_id


def save_run_as_outlook(connection: sa.Connection, name: str, run_id: int) -> int:
    """The run becomes the outlook's first. If its data are no longer the latest, the next tick follows it."""
    run = runs.get_run(connection, run_id)
    if run.kind != FORECAST.name:
        cause = f"Run {run_id} is of the kind '{run.kind}'."
        raise InputError("not_a_forecast", cause, "Save a forecast as an outlook.", field="run_id")
    request = _open_ended(connection, run)
    if run.status in (Status.FAILED, Status.CANCELLED):
        return create_outlook(connection, name, request)
    outlook_id = _insert(connection, name, request)
    outlooks.attach_run(connection, outlook_id, run_id, Cause.CREATED)
    settle_runs(connection, outlooks.get_outlook(connection, outlook_id))
    return outlook_id


def edit_outlook(
    connection: sa.Connection, outlook_id: int, name: str | None, request: ForecastRequest | None
) -> None:
    """A changed request runs at once, in place of any run of the old one that is under way."""
    outlook = outlooks.get_outlook(connection, outlook_id, lock=True)
    if name is not None:
        outlooks.rename(connection, outlook_id, name)
    if request is None or (saved := request.model_dump(mode="json")) == outlook.request:
        return
    for run in outlooks.unsettled_runs(connection, outlook_id):
        if runs.is_unfinished(connection, run.id, lock=True):
            runs.cancel(connection, run.id)
    settle_runs(connection, outlook)
    outlooks.update(connection, outlook_id, request=saved, series_names=request.series_names(), error=None)
    start_run(connection, outlooks.get_outlook(connection, outlook_id), Cause.EDITED)


def run_now(connection: sa.Connection, outlook_id: int) -> int:
    """A run that is already under way is the answer. Any newer data get theirs when it ends."""
    outlook = outlooks.get_outlook(connection, outlook_id, lock=True)
    for run in outlooks.unsettled_runs(connection, outlook_id):
        if run.status in UNFINISHED:
            return int(run.id)
    return start_run(connection, outlook, Cause.MANUAL)


def start_run(connection: sa.Connection, outlook: Row, cause: Cause) -> int:
    """`outlook` was read before the vintages are pinned, so an import in between is never marked as seen."""
    run_id = submit_run(connection, FORECAST, ForecastRequest.model_validate(outlook.request))
    outlooks.attach_run(connection, outlook.id, run_id, cause)
    outlooks.update(connection, outlook.id, vintages_seen=outlook.vintages_now)
    return run_id


def _insert(connection: sa.Connection, name: str, request: ForecastRequest) -> int:
    return outlooks.insert_outlook(connection, name, request.model_dump(mode="json"), request.series_names())


def _open_ended(connection: sa.Connection, run: Row) -> ForecastRequest:
    """The run's request as submitted, without a last period that was only the edge of its data."""
    request = ForecastRequest.model_validate(run.submitted_request)
    inputs = runs.inputs_of(connection, [run.id])
    if request.end and request.end >= min(row.end for row in inputs[: len(request.series)]):
        request = request.model_copy(update={"end": None})
    chosen = choose_series(connection, request.series_names(), request.start or request.end)
    if chosen[0].frequency != inputs[0].frequency:
        # The spelling of a period is what picks among series of one name.
        request = request.model_copy(update={"start": run.request["start"]})
    return request

"""Freezing a forecast as a round, and scoring one."""

import sqlalchemy as sa

from dutycast.analyses.revision.outturn import YearScore, score
from dutycast.errors import InputError
from dutycast.forecasts.request import ForecastRequest
from dutycast.forecasts.result import ForecastResult
from dutycast.store.outlooks import outlooks, rounds
from dutycast.store.postgres.database import Row
from dutycast.store.runs import runs
from dutycast.store.series.series import as_series
from dutycast.workflows.outlooks import save_run_as_outlook
from dutycast.workflows.revisions import forecast_result


def freeze(connection: sa.Connection, name: str, run_id: int, outlook_id: int | None) -> int:
    run = runs.get_run(connection, run_id)
    forecast_result(connection, run, "run_id")
    owners = rounds.outlooks_of_run(connection, run_id)
    if outlook_id is not None and outlook_id not in owners:
        cause = f"Run {run_id} is not a run of outlook {outlook_id}."
        raise InputError("wrong_outlook", cause, "Leave the outlook out.", field="outlook_id")
    if outlook_id is None:
        outlook_id = owners[0] if owners else _new_outlook(connection, run)
    if outlook_id is not None:
        outlooks.get_outlook(connection, outlook_id, lock=True)
    return rounds.insert_round(connection, name, outlook_id, run_id)


def _new_outlook(connection: sa.Connection, run: Row) -> int | None:
    """None if its series no longer go by the run's names, which is no reason to refuse the round."""
    name = rounds.free_outlook_name(connection, run.title.removeprefix("Forecast: ")[:190])
    try:
        with connection.begin_nested():
            return save_run_as_outlook(connection, name, run.id)
    except InputError as error:
        if error.code != "unknown_series":
            raise
        return None


def contents(
    connection: sa.Connection, frozen: Row
) -> tuple[ForecastRequest, ForecastResult, list[YearScore]]:
    """What was frozen, and its scores against the target's latest vintage."""
    request = ForecastRequest.model_validate(frozen.request)
    result = forecast_result(connection, runs.get_run(connection, frozen.run_id), "run_id")
    target = runs.inputs_of(connection, [frozen.run_id], values=True)[0]
    return (
        request,
        result,
        score(request, result, as_series(target), as_series(rounds.successor(connection, target))),
    )

"""Filling in a revision's request from two stored rounds or runs."""

import sqlalchemy as sa

from dutycast.analyses.forecast import FORECAST
from dutycast.analyses.revision.request import RevisionRequest, Side, published_totals
from dutycast.errors import InputError
from dutycast.forecasts.request import ForecastRequest
from dutycast.forecasts.result import ForecastResult
from dutycast.store.errors import NotFoundError
from dutycast.store.outlooks import rounds
from dutycast.store.postgres.database import Row
from dutycast.store.runs import runs


def forecast_result(connection: sa.Connection, run: Row, field: str) -> ForecastResult:
    if run.kind != FORECAST.name:
        cause = f"Run {run.id} is of the kind '{run.kind}'."
        raise InputError("not_a_forecast", cause, "Choose a forecast.", field=field)
    return ForecastResult.model_validate_json(runs.result_of(connection, run))


def pin_sides(connection: sa.Connection, request: RevisionRequest) -> tuple[RevisionRequest, list[Row]]:
    """The request in full, and the vintages of the earlier run followed by those of the later."""
    earlier, before = _filled(connection, request.earlier, "earlier")
    later, after = _filled(connection, request.later, "later")
    names = {row.id: row.name for row in after}
    renamed = {row.name: names[row.id] for row in before if names.get(row.id, row.name) != row.name}
    filled = {"earlier": earlier, "later": later, "renamed": renamed | request.renamed}
    return request.model_copy(update=filled), before + after


def _filled(connection: sa.Connection, side: Side, role: str) -> tuple[Side, list[Row]]:
    if not side.is_stored:
        cause = f"The {role} forecast names no round or run, and the other does."
        raise InputError("bad_revision", cause, "Name one for both, or spell out both requests.", field=role)
    try:
        frozen = None if side.round_id is None else rounds.get_round(connection, side.round_id)
        run = runs.get_run(connection, frozen.run_id if frozen else side.run_id or 0)
    except NotFoundError as error:
        raise InputError("bad_revision", error.message, error.remedy, field=role) from None
    published = published_totals(forecast_result(connection, run, role))
    filled = Side(
        round_id=side.round_id,
        run_id=run.id,
        request=ForecastRequest.model_validate(run.request),
        name=side.name or (frozen.name if frozen else f"run {run.id}"),
        published=published,
    )
    return filled, runs.inputs_of(connection, [run.id], values=True)

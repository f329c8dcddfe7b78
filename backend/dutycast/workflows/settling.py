"""Noting how an outlook's runs ended: their headlines and revisions, and a notice of a failure or a new regime."""

import logging
from typing import Any

import sqlalchemy as sa

from dutycast.analyses.forecast.headline import Headline, has_left, headline_of
from dutycast.analyses.revision import REVISION
from dutycast.analyses.revision.request import RevisionRequest, Side
from dutycast.errors import InputError
from dutycast.forecasts.request import ForecastRequest
from dutycast.forecasts.result import ForecastResult
from dutycast.jobs.tasks import OUTAGES
from dutycast.store.outlooks import outlooks, rounds
from dutycast.store.outlooks.notices import raise_notice
from dutycast.store.postgres.database import Row
from dutycast.store.runs import runs
from dutycast.store.tables import UNFINISHED, Status
from dutycast.wording import chance, period_name
from dutycast.workflows.submit import submit_run

log = logging.getLogger(__name__)


def settle_runs(connection: sa.Connection, outlook: Row) -> bool:
    """Whether none is left under way. The caller holds the outlook's lock."""
    for run in outlooks.unsettled_runs(connection, outlook.id):
        if run.status in UNFINISHED:
            return False
        headline, error = None, run.error
        if run.status == Status.SUCCEEDED:
            try:
                with connection.begin_nested():
                    headline = _headline(connection, outlook, run).model_dump(mode="json")
                outlooks.update(connection, outlook.id, error=None)
            except OUTAGES:
                raise
            except Exception as fault:
                # Left unsettled, it would stop every later tick at this outlook.
                error = as_failure(outlook, fault)
        if error:
            record_failure(connection, outlook, error, occasion=f"run {run.id}")
        revision = _explain(connection, outlook, run) if headline else {}
        outlooks.settle_run(connection, outlook.id, run.id, headline=headline, **revision)
    return True


def _explain(connection: sa.Connection, outlook: Row, run: Row) -> dict[str, Any]:
    """Queues a revision from the last round, or else the last run. It commits with the settling, so only once."""
    if frozen := rounds.last_round(connection, outlook.id, run.id):
        earlier = Side(round_id=frozen.id)
    elif previous := outlooks.last_runs(connection, [outlook.id], succeeded=True).get(outlook.id):
        earlier = Side(run_id=previous.id)
    else:
        return {}
    own = rounds.last_round(connection, outlook.id, run.id + 1)
    later = Side(round_id=own.id) if own and own.run_id == run.id else Side(run_id=run.id)
    request = RevisionRequest(earlier=earlier, later=later)
    try:
        with connection.begin_nested():
            return {"revision_id": submit_run(connection, REVISION, request)}
    except OUTAGES:
        raise
    except Exception as fault:
        return {"revision_problem": as_failure(outlook, fault)["message"]}


def record_failure(connection: sa.Connection, outlook: Row, error: dict[str, Any], occasion: str) -> None:
    outlooks.update(connection, outlook.id, error=error)
    raise_notice(
        connection,
        "outlook_failed",
        f"The outlook '{outlook.name}' could not be updated. {error['message']} {error['remedy']}".strip(),
        key=f"outlook {outlook.id} failed: {occasion}",
        link=outlooks.link_to(outlook.id),
    )


def as_failure(outlook: Row, error: Exception) -> dict[str, Any]:
    if not isinstance(error, InputError):
        log.error("Outlook %s could not be updated", outlook.id, exc_info=error)
        error = InputError(
            "internal_error",
            "It met a fault in dutycast, not in your data.",
            f"Report it with the worker's log for outlook {outlook.id}.",
        )
    return runs.error_facts(error)


def _headline(connection: sa.Connection, outlook: Row, run: Row) -> Headline:
    result = ForecastResult.model_validate_json(runs.result_of(connection, run))
    headline = headline_of(ForecastRequest.model_validate(run.request), result)
    previous = outlooks.last_runs(connection, [outlook.id], succeeded=True).get(outlook.id)
    if previous is None:
        return headline
    earlier = Headline.model_validate(previous.headline)
    if _repeats(connection, run, previous):
        # Running again on the same data must not wipe out the last real change.
        return earlier
    same_model = all(
        run.submitted_request[key] == previous.submitted_request[key] for key in ("series", "model")
    )
    if same_model and earlier.regime and headline.regime and has_left(earlier.regime, result):
        message = (
            f"{outlook.name}{' (simulated data)' if headline.simulated else ''}: the likeliest regime has changed "
            f"from {earlier.regime.name.lower()} to {headline.regime.name.lower()}, with data to "
            f"{period_name(headline.origin)} (probability {chance(headline.regime.probability)})."
        )
        key = f"outlook {outlook.id} changed regime: run {run.id}"
        raise_notice(connection, "regime_changed", message, key=key, link=outlooks.link_to(outlook.id))
    return headline.since(earlier, previous.id)


def _repeats(connection: sa.Connection, run: Row, previous: Row) -> bool:
    same_work = (run.request, run.version) == (previous.request, previous.version)
    return same_work and runs.pins_of(connection, run.id) == runs.pins_of(connection, previous.id)

"""Keeping outlooks up with their data.

No import has to announce itself. Each tick compares the vintages that an outlook last saw with those that
are stored, so any number of imports, missed ticks and workers lead to one run.
"""

from contextlib import suppress
from datetime import timedelta

import sqlalchemy as sa

from dutycast.forecasts.request import ForecastRequest
from dutycast.jobs.tasks import OUTAGES
from dutycast.store.errors import NotFoundError
from dutycast.store.made import awaits_making
from dutycast.store.outlooks import outlooks
from dutycast.store.outlooks.outlook_data import awaits_sources
from dutycast.store.postgres.database import Row
from dutycast.store.runs import runs
from dutycast.store.series.series import choose_series
from dutycast.store.tables.outlook_tables import Cause
from dutycast.workflows.making import tend_made_series
from dutycast.workflows.outlooks import start_run
from dutycast.workflows.settling import as_failure, record_failure, settle_runs

# Sources that are due together, as they all are after downtime, then lead to one run between them.
LONGEST_WAIT_FOR_SOURCES = timedelta(minutes=2)


def tend_outlooks(database: sa.Engine) -> None:
    """Series made by runs go first, since an outlook waits for those that it uses."""
    tend_made_series(database, LONGEST_WAIT_FOR_SOURCES)
    with database.connect() as connection:
        waiting = outlooks.needing_attention(connection)
    for outlook_id in waiting:
        # It may have been deleted since.
        with suppress(NotFoundError), database.begin() as connection:
            outlook = outlooks.get_outlook(connection, outlook_id, lock=True)
            due = settle_runs(connection, outlook) and outlook.vintages_now != outlook.vintages_seen
            if due and not _must_wait(connection, outlook.series_names):
                _follow_data(connection, outlook)


def _must_wait(connection: sa.Connection, names: list[str]) -> bool:
    return awaits_sources(connection, names, LONGEST_WAIT_FOR_SOURCES) or awaits_making(connection, names)


def _follow_data(connection: sa.Connection, outlook: Row) -> None:
    """Success or failure, these vintages are not tried again."""
    outlooks.update(connection, outlook.id, vintages_seen=outlook.vintages_now)
    try:
        with connection.begin_nested():
            if not _has_run_on_latest(connection, outlook):
                start_run(connection, outlook, Cause.DATA)
    except OUTAGES:
        raise
    except Exception as error:
        occasion = f"vintages {outlook.vintages_seen} to {outlook.vintages_now}"
        record_failure(connection, outlook, as_failure(outlook, error), occasion)


def _has_run_on_latest(connection: sa.Connection, outlook: Row) -> bool:
    """True when, say, the new vintage belongs to a namesake at another frequency."""
    request = ForecastRequest.model_validate(outlook.request)
    latest = choose_series(connection, request.series_names(), request.start or request.end)
    last = outlooks.last_runs(connection, [outlook.id])[outlook.id]
    return runs.pins_of(connection, last.id) == [(row.id, row.vintage) for row in latest]

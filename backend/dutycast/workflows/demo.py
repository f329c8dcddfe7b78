"""The simulated outlook, rounds and backtest that greet a first start, and the warm-up of each worker's kernels."""

import sqlalchemy as sa

from dutycast.analyses.demo import DEMO_BACKTEST, DEMO_FORECAST, DEMO_ROUNDS, demo_series, demo_series_earlier
from dutycast.analyses.indicator.demo import DEMO_INDICATOR, indicator_series
from dutycast.analyses.local import run_locally
from dutycast.analyses.registry import kind_named
from dutycast.analyses.unsmoothing.demo import DEMO_UNSMOOTHING, valuation_series
from dutycast.forecasts.request import ForecastRequest
from dutycast.records import Json
from dutycast.store.outlooks import outlooks, rounds
from dutycast.store.postgres.database import Lock, hold
from dutycast.store.series.importing import import_series
from dutycast.store.series.series import list_series
from dutycast.store.tables.outlook_tables import Cause
from dutycast.workflows.outlooks import create_outlook, start_run
from dutycast.workflows.submit import submit_run


def seed_demo(database: sa.Engine) -> None:
    """Only a database with no series gets the demo."""
    with database.begin() as connection:
        hold(connection, Lock.IMPORT)
        if list_series(connection, "", limit=0, offset=0)[1] == 0:
            _seed_rounds(connection)
            import_series(connection, indicator_series(), "Simulated demo of a coincident indicator")
            _submit(connection, "indicator", DEMO_INDICATOR)
            import_series(connection, valuation_series(), "Simulated valuations")
            _submit(connection, "unsmoothing", DEMO_UNSMOOTHING)
            _submit(connection, "backtest", DEMO_BACKTEST)


def _seed_rounds(connection: sa.Connection) -> None:
    """The revision between them follows by itself, once both runs have finished."""
    (first_name, first), (second_name, second) = (
        (name, ForecastRequest.model_validate(request)) for name, request in DEMO_ROUNDS.items()
    )
    import_series(connection, demo_series_earlier(), "Simulated demo, six months earlier")
    outlook_id = create_outlook(connection, "Simulated land transfer duty", first)
    run_id = outlooks.last_runs(connection, [outlook_id])[outlook_id].id
    rounds.insert_round(connection, first_name, outlook_id, run_id)
    import_series(connection, demo_series(), "Simulated demo")
    outlooks.update(connection, outlook_id, request=second.model_dump(mode="json"))
    run_id = start_run(connection, outlooks.get_outlook(connection, outlook_id), Cause.DATA)
    rounds.insert_round(connection, second_name, outlook_id, run_id)


def _submit(connection: sa.Connection, name: str, fields: Json) -> None:
    kind = kind_named(name)
    submit_run(connection, kind, kind.request.model_validate(fields))


def warm_up() -> None:
    request = ForecastRequest.model_validate(DEMO_FORECAST)
    run_locally(kind_named("forecast"), request, {each.name: each for each in demo_series()})

"""The simulated forecast and backtest that greet a first start, and the warm-up of each worker's kernels."""

import sqlalchemy as sa

from dutycast.analyses.demo import DEMO_BACKTEST, DEMO_FORECAST, demo_series
from dutycast.analyses.forecast.request import ForecastRequest
from dutycast.analyses.kind import Request
from dutycast.analyses.local import run_locally
from dutycast.analyses.registry import kind_named
from dutycast.jobs.outlooks import create_outlook
from dutycast.jobs.submit import submit_run
from dutycast.store.database import Lock, hold
from dutycast.store.importing import import_series
from dutycast.store.series import list_series


def seed_demo(database: sa.Engine) -> None:
    """Only a database with no series gets the demo."""
    with database.begin() as connection:
        hold(connection, Lock.IMPORT)
        if list_series(connection, "", limit=0, offset=0)[1] == 0:
            import_series(connection, demo_series(), "Simulated demo")
            create_outlook(
                connection, "Simulated land transfer duty", ForecastRequest.model_validate(DEMO_FORECAST)
            )
            backtest = kind_named("backtest")
            submit_run(connection, backtest, backtest.request.model_validate(DEMO_BACKTEST))


def warm_up() -> None:
    run_locally(kind_named("forecast"), _request(), {each.name: each for each in demo_series()})


def _request() -> Request:
    request: Request = kind_named("forecast").request.model_validate(DEMO_FORECAST)
    return request

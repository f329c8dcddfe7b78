"""The backtest: a horse race of models over past origins, judged by the model confidence set."""

from dutycast.analyses.backtest.defaults import resolve
from dutycast.analyses.backtest.request import BacktestRequest
from dutycast.analyses.backtest.result import BacktestResult
from dutycast.analyses.backtest.views import summary, view
from dutycast.analyses.kind import Kind, deferred

BACKTEST = Kind(
    name="backtest",
    title="Backtest",
    request=BacktestRequest,
    result=BacktestResult,
    resolve=resolve,
    run=deferred("dutycast.analyses.backtest.run:run"),
    view=view,
    summary=summary,
    run_part=deferred("dutycast.analyses.backtest.parts:run_part"),
)

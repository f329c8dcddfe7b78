"""The backtest: a horse race of models over past origins, judged by the model confidence set."""

from collections.abc import Callable

from dutycast.analyses.backtest.defaults import resolve
from dutycast.analyses.backtest.request import BacktestRequest
from dutycast.analyses.backtest.result import BacktestResult
from dutycast.analyses.backtest.views import summary, view
from dutycast.analyses.kind import Context, Data, Json, Kind


def _run(request: BacktestRequest, data: Data, context: Context) -> BacktestResult:
    # Imported here so that a process that only checks requests and shows results never loads the kernels.
    from dutycast.analyses.backtest.run import run

    return run(request, data, context)


def _run_part(request: BacktestRequest, data: Data, task: Json, check: Callable[[], None]) -> Json:
    from dutycast.analyses.backtest.parts import run_part

    return run_part(request, data, task, check)


BACKTEST = Kind(
    name="backtest",
    title="Backtest",
    request=BacktestRequest,
    result=BacktestResult,
    resolve=resolve,
    run=_run,
    view=view,
    summary=summary,
    run_part=_run_part,
)

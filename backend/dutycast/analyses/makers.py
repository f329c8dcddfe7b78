"""The run kinds that make series, by name. A backtest runs them again at each origin."""

from typing import Any

from dutycast.analyses.indicator import INDICATOR
from dutycast.analyses.kind import Kind
from dutycast.analyses.unsmoothing import UNSMOOTHING

MAKERS: dict[str, Kind[Any, Any]] = {kind.name: kind for kind in (INDICATOR, UNSMOOTHING)}

"""Every run kind, by name."""

from typing import Any

from dutycast.analyses.backtest import BACKTEST
from dutycast.analyses.diagnostics import DIAGNOSTICS
from dutycast.analyses.equilibrium import EQUILIBRIUM
from dutycast.analyses.equilibrium_power import EQUILIBRIUM_POWER
from dutycast.analyses.forecast import FORECAST
from dutycast.analyses.forecast_errors import FORECAST_ERRORS
from dutycast.analyses.indicator import INDICATOR
from dutycast.analyses.kind import Kind
from dutycast.analyses.revision import REVISION
from dutycast.analyses.unsmoothing import UNSMOOTHING
from dutycast.errors import InputError

KINDS: dict[str, Kind[Any, Any]] = {
    kind.name: kind
    for kind in (
        FORECAST,
        DIAGNOSTICS,
        BACKTEST,
        EQUILIBRIUM,
        EQUILIBRIUM_POWER,
        FORECAST_ERRORS,
        INDICATOR,
        REVISION,
        UNSMOOTHING,
    )
}


def kind_named(name: str) -> Kind[Any, Any]:
    if name not in KINDS:
        raise InputError(
            "unknown_kind",
            f"There is no run kind '{name}'.",
            f"Use one of: {', '.join(KINDS)}.",
            field="kind",
        )
    return KINDS[name]

"""Refuses a model that its panel cannot support, before any work is queued."""

from dataclasses import replace

from dutycast.data import checks
from dutycast.data.panel import Panel
from dutycast.engine.spec import Transitions
from dutycast.engine.switching.design import minimum_periods
from dutycast.errors import InputError
from dutycast.models.choice import ModelChoice
from dutycast.models.plain import fewest_periods
from dutycast.wording import counted, listed


def require_leading(panel: Panel, model: ModelChoice) -> None:
    if model.transitions is Transitions.LEADING and not panel.leading:
        raise InputError(
            "no_leading_series",
            f"The transition probabilities of {model.name} are to follow a leading series, but none is chosen.",
            "Add one under 'leading', or keep the probabilities constant.",
            field="leading",
        )


def require_estimable(panel: Panel, model: ModelChoice) -> None:
    """Refuses a resolved model that the engine would refuse, whatever its rules go on to choose."""
    # Imported here so that a process that only shows results never loads the kernels.
    from dutycast.engine.switching.estimation import check_estimable
    from dutycast.engine.switching.selection import lag_candidates

    if not model.is_regression:
        require_periods(panel, f"The model '{model.name}'", fewest_periods(panel.frequency.per_year))
        for member in model.regressions:
            require_estimable(panel, member)
        return
    require_leading(panel, model)
    spec, shape = model.spec(), (len(panel.series), len(panel.regressor_names))
    if model.rank == "trace":
        spec = replace(spec, rank=len(panel.series) - 1)
    if model.criterion:
        spec = replace(spec, lags=0 if spec.family.differenced else 1)
    require_periods(panel, model.name, minimum_periods(spec, *shape))
    if model.criterion:
        lag_candidates(spec, model.most_lags(panel.frequency), len(panel.periods), *shape)
    else:
        check_estimable(spec, len(panel.periods), *shape)


def require_periods(panel: Panel, subject: str, needed: int) -> None:
    needed = max(needed, panel.frequency.per_year)
    if len(panel.periods) < needed:
        shortest = min(panel.series, key=lambda series: len(series.values))
        raise InputError(
            "too_few_periods",
            f"{subject} needs at least {counted(needed, panel.frequency.unit)}, but the sample of "
            f"{listed([f'{name!r}' for name in panel.names])} has {len(panel.periods)} "
            f"({checks.span_text(panel.periods)}).",
            "Use a longer span, fewer lags, series or regimes, or a linear model.",
            series=shortest.name,
        )

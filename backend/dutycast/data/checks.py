"""Refusals of data that no model can use, each naming the series, the period and a remedy."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from dutycast.engine.arrays import Floats
from dutycast.errors import InputError
from dutycast.periods import Frequency, format_period, frequency_of, parse_period
from dutycast.series import Series
from dutycast.wording import listed

# Squares and products of anything larger overflow.
LARGEST_VALUE = 1e50
# And those of a series that moves less than this vanish.
SMALLEST_RANGE = 1e-50
# The share of a series' movement that the others must leave unexplained.
INDEPENDENCE = 1e-6


def span_text(periods: pd.PeriodIndex) -> str:
    return f"{format_period(periods[0])} to {format_period(periods[-1])}"


def require_distinct(names: Sequence[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise InputError(
                "duplicate_series", f"'{name}' is chosen more than once.", "Choose it once.", series=name
            )


def common_frequency(series: Sequence[Series], *, allow_annual: bool = False) -> Frequency:
    target = series[0]
    for other in series[1:]:
        if other.frequency is not target.frequency:
            raise InputError(
                "mixed_frequencies",
                f"'{other.name}' is {other.frequency}, but '{target.name}' is {target.frequency}.",
                "Convert them to one frequency, leave one out, or use the recommended forecast, which takes both.",
                series=other.name,
            )
    if target.frequency is Frequency.ANNUAL and not allow_annual:
        raise InputError(
            "annual_data",
            f"'{target.name}' is annual.",
            "Use monthly or quarterly data, or the recommended forecast.",
            series=target.name,
        )
    return target.frequency


def period_at(text: str, frequency: Frequency, field: str) -> pd.Period:
    period = parse_period(text)
    if frequency_of(period) is not frequency:
        example = {Frequency.MONTHLY: "2020-04", Frequency.QUARTERLY: "2020-Q2"}.get(frequency, "2020")
        raise InputError(
            "wrong_frequency",
            f"{text} is not a {frequency.unit}, but the data are {frequency}.",
            f"Write it like {example}.",
            field=field,
            period=text,
        )
    return period


def complete_values(series: Series, periods: pd.PeriodIndex) -> Floats:
    values = np.asarray(series.values.reindex(periods), dtype=np.float64)
    missing = np.flatnonzero(~np.isfinite(values))
    if missing.size:
        first, last = format_period(periods[missing[0]]), format_period(periods[missing[-1]])
        where = first if missing.size == 1 else f"{missing.size} periods from {first} to {last}"
        raise InputError(
            "gap",
            f"'{series.name}' has no value for {where}.",
            f"Fill the gap and import the series again, start after {last} or end before {first}, or use the "
            "recommended forecast, which takes gaps.",
            series=series.name,
            period=first,
        )
    return values


def transformed(
    name: str, values: Floats, periods: Sequence[pd.Period] | pd.PeriodIndex, log: bool
) -> Floats:
    def refuse(code: str, position: int, reason: str, remedy: str) -> InputError:
        period = format_period(periods[position])
        message = f"'{name}' is {values[position]:g} in {period}, {reason}."
        return InputError(code, message, remedy, series=name, period=period)

    if (huge := np.flatnonzero(np.abs(values) > LARGEST_VALUE)).size:
        raise refuse("value_too_large", huge[0], "which is too large to model", "Correct or rescale it.")
    if log and (low := np.flatnonzero(values <= 0)).size:
        raise refuse(
            "not_positive",
            low[0],
            "and only positive values have a logarithm",
            "Correct the value, or set the series' transform to 'none'.",
        )
    return np.log(values) if log else values


def is_straight(levels: Floats) -> bool:
    return bool(np.ptp(np.diff(levels)) <= 1e-12 * np.abs(levels).max())


def require_movement(name: str, levels: Floats, periods: pd.PeriodIndex, *, in_changes: bool) -> None:
    """With `in_changes`, a straight line is refused too, since its changes are constant."""
    tolerance = 1e-12 * np.abs(levels).max()
    if np.ptp(levels) <= tolerance:
        fault = "is constant"
    elif in_changes and is_straight(levels):
        fault = "changes at exactly the same rate in every period"
    elif np.ptp(levels) < SMALLEST_RANGE:
        cause = f"'{name}' moves by only {np.ptp(levels):g} from {span_text(periods)}, too little to model."
        raise InputError("value_too_small", cause, "Correct or rescale it.", series=name)
    else:
        return
    raise InputError(
        "constant_series",
        f"'{name}' {fault} from {span_text(periods)}, so it tells the model nothing.",
        "Leave it out, or use a longer span.",
        series=name,
    )


def require_independence(names: Sequence[str], levels: Floats, periods: pd.PeriodIndex) -> None:
    """Refuses a series whose changes are an exact combination of those of the series before it."""
    changes = np.diff(levels, axis=0)
    if len(changes) <= len(names) + 1 or not names:
        return
    changes = changes - changes.mean(axis=0)
    changes /= np.linalg.norm(changes, axis=0)
    triangle = np.linalg.qr(changes).R
    dependent = np.flatnonzero(np.abs(np.diag(triangle)) < INDEPENDENCE)
    if not dependent.size:
        return
    column = dependent[0]
    weights = np.linalg.solve(triangle[:column, :column], triangle[:column, column])
    sources = [f"'{name}'" for name, weight in zip(names, weights, strict=False) if abs(weight) > 1e-4]
    single = len(sources) == 1
    relation = "duplicates" if single else "is an exact combination of"
    raise InputError(
        "duplicate_series" if single else "collinear_series",
        f"'{names[column]}' {relation} {listed(sources)} from {span_text(periods)}, apart from its scale.",
        "Leave one of them out.",
        series=names[column],
    )

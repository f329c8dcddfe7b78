"""A draft's values on its true frequency, with one value for each period."""

import calendar
import math
from collections.abc import Iterable, Mapping
from itertools import pairwise
from statistics import median

import pandas as pd

from dutycast.errors import InputError
from dutycast.periods import Frequency, format_period
from dutycast.readers.drafts import Draft
from dutycast.readers.options import ReadOptions

# Values by the ordinal of their period.
Observations = dict[int, float]
_MONTHS = {Frequency.MONTHLY: 1, Frequency.QUARTERLY: 3, Frequency.ANNUAL: 12}


def period_text(frequency: Frequency, ordinal: int) -> str:
    return format_period(pd.Period(ordinal=ordinal, freq=frequency.pandas))


def two_values(name: str, period: str, one: str, other: str) -> InputError:
    return InputError(
        "duplicate_period",
        f"'{name}' has two values for {period}: {one} and {other}.",
        "Remove one, or choose to keep the first, the last or their sum.",
        field="duplicates",
        series=name,
        period=period,
    )


def agree(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-12)


def settle(one: float, other: float, choice: str | None) -> float:
    return one + other if choice == "sum" else other if choice == "last" else one


def _spacing(months: Iterable[int], least: int) -> Frequency:
    distinct = set(months)
    if len(distinct) > max(least - 1, 2) and len({month % 12 for month in distinct}) == 1:
        return Frequency.ANNUAL
    if len(distinct) >= least and len({month % 3 for month in distinct}) == 1:
        is_year_apart = len({month % 12 for month in distinct}) == 1
        return Frequency.MONTHLY if is_year_apart else Frequency.QUARTERLY
    return Frequency.MONTHLY


def _true_frequency(draft: Draft, months: set[int]) -> Frequency:
    """Quarters and years are often dated by one of their months, even in a table of monthly series."""
    declared = draft.label.frequency
    if declared and len({month // _MONTHS[declared] for month in months}) == len(months):
        return declared
    of_table = _spacing((m.ordinal for m in draft.moments if m.frequency is Frequency.MONTHLY), least=2)
    return _spacing(months, least=4) if of_table is Frequency.MONTHLY else of_table


def _one_each(
    draft: Draft,
    frequency: Frequency,
    values: Mapping[int, float],
    keys: Mapping[int, int],
    options: ReadOptions,
) -> Observations:
    """`keys` gives the period of each position; for daily data it is the month times 100 plus the day."""
    observations: Observations = {}
    for position, key in keys.items():
        value = values[position]
        if key not in observations:
            observations[key] = value
        elif options.duplicates or agree(observations[key], value):
            observations[key] = settle(observations[key], value, options.duplicates)
        else:
            first = next(earlier for earlier, other in keys.items() if other == key)
            moment = draft.moments[position]
            ordinal = moment.ordinal * _MONTHS[moment.frequency] // _MONTHS[frequency]
            one, other = (f"{values[at]:.12g} in {draft.where(at)}" for at in (first, position))
            raise two_values(draft.label.name, period_text(frequency, ordinal), one, other)
    return observations


def _monthly_from_days(draft: Draft, days: Observations, how: str, warnings: list[str]) -> Observations:
    months: dict[int, list[float]] = {}
    for key in sorted(days):
        months.setdefault(key // 100, []).append(days[key])
    # A weekend and a holiday can hide a month's first or last few days.
    slack = max(4.0, median(later - earlier for earlier, later in pairwise(sorted(days))))
    (first, first_day), (last, last_day) = divmod(min(days), 100), divmod(max(days), 100)
    partial = {first} if first_day > slack and how != "last" else set()
    if calendar.monthrange(1970 + last // 12, last % 12 + 1)[1] - last_day >= slack:
        partial.add(last)
    for month in sorted(partial):
        warnings.append(f"{period_text(Frequency.MONTHLY, month)} is incomplete and was left out.")
        del months[month]
    if how == "last":
        return {month: values[-1] for month, values in months.items()}
    return {month: sum(values) / (len(values) if how == "mean" else 1) for month, values in months.items()}


def observe(
    draft: Draft, values: Mapping[int, float], options: ReadOptions, warnings: list[str]
) -> list[tuple[Frequency, Observations]]:
    """One column may hold years, quarters and months, as the ONS's do."""
    found = []
    for frequency in Frequency:
        moments = {at: draft.moments[at] for at in values if draft.moments[at].frequency is frequency}
        keys = {at: moment.ordinal for at, moment in moments.items()}
        if not keys:
            continue
        distinct = set(keys.values())
        if len(set(moments.values())) > max(1.5 * len(distinct), len(distinct) + 1):
            if options.aggregate is None:
                raise InputError(
                    "daily_data",
                    f"'{draft.label.name}' has daily or weekly values, from {draft.where(min(keys))}.",
                    "Choose how they become monthly: mean, sum or last.",
                    field="aggregate",
                    series=draft.label.name,
                )
            keys = {at: moment.ordinal * 100 + moment.day for at, moment in moments.items()}
            days = _one_each(draft, frequency, values, keys, options)
            found.append((frequency, _monthly_from_days(draft, days, options.aggregate, warnings)))
            continue
        if frequency is Frequency.MONTHLY:
            frequency = _true_frequency(draft, distinct)
            keys = {at: month // _MONTHS[frequency] for at, month in keys.items()}
            if frequency is Frequency.ANNUAL and (month := min(distinct) % 12 + 1) not in (1, 12):
                warnings.append(
                    f"Yearly values dated in {calendar.month_name[month]} keep the year of that date."
                )
        found.append((frequency, _one_each(draft, frequency, values, keys, options)))
    for frequency, observations in found[1:]:
        if len(observations) == 1:
            period = period_text(frequency, min(observations))
            warnings.append(
                f"{period} is the only {frequency} period in its table, and is a separate series."
            )
    return [(frequency, observations) for frequency, observations in found if observations]

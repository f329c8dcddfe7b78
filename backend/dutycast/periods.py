"""Periods as the interfaces spell them (2020-04, 2020-Q2, 2020), and fiscal years."""

import re
from enum import StrEnum
from functools import cache

import pandas as pd

from dutycast.errors import InputError

PERIOD_PATTERN = r"^([12][0-9]{3})(?:-(0[1-9]|1[0-2])|-Q([1-4]))?$"


class Frequency(StrEnum):
    MONTHLY = "monthly"
    QUARTERLY = "quarterly"
    ANNUAL = "annual"

    @property
    def per_year(self) -> int:
        return {"monthly": 12, "quarterly": 4, "annual": 1}[self]

    @property
    def unit(self) -> str:
        """The name of one period, for sentences."""
        return {"monthly": "month", "quarterly": "quarter", "annual": "year"}[self]

    @property
    def pandas(self) -> str:
        return {"monthly": "M", "quarterly": "Q-DEC", "annual": "Y-DEC"}[self]


def frequency_of(periods: pd.Period | pd.PeriodIndex) -> Frequency:
    for frequency in Frequency:
        if periods.freqstr == frequency.pandas:
            return frequency
    raise InputError(
        "unsupported_frequency",
        f"Periods of frequency '{periods.freqstr}' are not supported.",
        "Use calendar months, quarters or years.",
    )


# There are only 34,000 periods, and pandas is slow to make each.
@cache
def parse_period(text: str) -> pd.Period:
    match = re.fullmatch(PERIOD_PATTERN, text)
    if match is None:
        raise InputError("bad_period", f"'{text}' is not a period.", "Write 2020-04, 2020-Q2 or 2020.")
    year, month, quarter = match.groups()
    if month:
        return pd.Period(year=int(year), month=int(month), freq="M")
    if quarter:
        return pd.Period(year=int(year), quarter=int(quarter), freq="Q")
    return pd.Period(year=int(year), freq="Y")


def format_period(period: pd.Period) -> str:
    frequency = frequency_of(period)
    if frequency is Frequency.MONTHLY:
        return f"{period.year}-{period.month:02d}"
    if frequency is Frequency.QUARTERLY:
        return f"{period.year}-Q{period.quarter}"
    return str(period.year)


def format_periods(periods: pd.PeriodIndex) -> list[str]:
    """From the ordinals, which count from 1970: making a Period of each is far slower."""
    if not len(periods):
        return []
    per_year = frequency_of(periods).per_year
    spelling = {12: "{}-{:02d}", 4: "{}-Q{}", 1: "{}"}[per_year]
    ordinals = periods.astype("int64").tolist()
    return [spelling.format(1970 + each // per_year, 1 + each % per_year) for each in ordinals]


def fiscal_year_of(period: pd.Period, first_month: int) -> int:
    """The calendar year in which the fiscal year that holds the period's last month began."""
    return period.year - (period.month < first_month)


def fiscal_year_label(year: int, first_month: int) -> str:
    return str(year) if first_month == 1 else f"{year}-{(year + 1) % 100:02d}"

"""Numbers, periods and lists as they read in a sentence."""

import calendar
import math
import re
from collections.abc import Sequence

SEASONAL_METHODS = {
    "none": "None",
    "robust": "Robust factors",
    "dummies": "Seasonal dummies",
    "x13": "X-13",
    "shares": "Seasonal shares",
}
_SCALES = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))


def decimals_for(value: float, digits: int = 4) -> int:
    """The decimals that show `digits` significant digits of the value."""
    return max(0, digits - 1 - math.floor(math.log10(abs(value)))) if value else 0


def number(value: float, digits: int = 4, decimals: int | None = None) -> str:
    """`decimals` takes the place of `digits` for a number written in full, so that it reads as in its table."""
    size = abs(value)
    if size >= 1e15 or 0 < size < 1e-6:
        text = f"{value:.2e}"
    elif size >= 1e7:
        scale, word = next(pair for pair in _SCALES if size >= pair[0])
        text = f"{value / scale:,.{decimals_for(value / scale, digits)}f} {word}"
    else:
        text = f"{value:z,.{decimals_for(value, digits) if decimals is None else decimals}f}"
    return re.sub("^-", "−", text)


def amount(value: float, unit: str, decimals: int | None = None) -> str:
    """A currency sign goes before the number and any other unit after it: $8,420 million, 8,420 sales."""
    if match := re.fullmatch(r"([A-Z]{0,2}[$£€¥])( ?[A-Za-z]+)?", unit):
        return f"{'−' if value < 0 else ''}{match[1]}{number(abs(value), decimals=decimals)}{match[2] or ''}"
    return f"{number(value, decimals=decimals)} {unit}".strip()


def percent(fraction: float, decimals: int = 1) -> str:
    if abs(fraction) >= 1e4:
        return f"{number(100 * fraction)}%"
    return f"{100 * fraction:z,.{decimals}f}%".replace("-", "−")


def chance(probability: float) -> str:
    """An estimated probability is never shown as a certainty."""
    if probability > 0.99:
        return "over 99%"
    return "under 1%" if probability < 0.01 else percent(probability, 0)


def compared(value: float, base: float) -> str:
    """'4.2% above', '1.0% below' or 'level with', to be followed by the base's name."""
    if base <= 0 or value < 0:
        return f"{number(abs(value - base))} {'above' if value >= base else 'below'}"
    change = value / base - 1
    if abs(change) < 0.0005:
        return "level with"
    return f"{percent(abs(change))} {'above' if change > 0 else 'below'}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Sequence[str]) -> str:
    return " and ".join(items) if len(items) < 3 else f"{', '.join(items[:-1])} and {items[-1]}"


def period_name(period: str) -> str:
    """2020-04 reads as April 2020, and 2020-Q2 as 2020 Q2."""
    year, _, part = period.partition("-")
    return f"{calendar.month_name[int(part)]} {year}" if part.isdigit() else f"{year} {part}".strip()


def fiscal_year_span(first_month: int) -> str:
    return f"{calendar.month_name[first_month]} to {calendar.month_name[(first_month - 2) % 12 + 1]}"

"""Writes down the target's recent one-offs and shifts, and says what the forecast makes of them."""

from collections.abc import Iterator

from dutycast.forecasts.baseline import Baseline
from dutycast.forecasts.result import UnusualPeriod
from dutycast.periods import Frequency, format_period
from dutycast.records import Notice
from dutycast.wording import listed, number

_CODES = {"one_off": "one_off", "shift": "level_shift", "undecided": "extreme_last_period"}


def unusual_periods(baseline: Baseline) -> list[UnusualPeriod]:
    panel = baseline.panel
    return [
        UnusualPeriod(
            period=format_period(panel.periods[0] + one.place),
            kind=one.kind,
            actual=panel.collections.usual[one.place],
            expected=one.expected,
        )
        for one in baseline.fitted.unusual
    ]


def unusual_notices(found: list[UnusualPeriod], frequency: Frequency) -> Iterator[Notice]:
    readings = {
        "one_off": "That is read as a one-off, and counts for little in the forecast. If money was put off and is "
        "still to come, add a deferred event.",
        "shift": f"The {frequency.unit}s after stayed that way, so it is read as a shift in level, and it carries "
        "the forecast. If it will pass, add a temporary event.",
        "undecided": "It is too soon to tell whether that will last, so it counts for little in the forecast. Check "
        "the figure, and if it is a lasting change, add a step event.",
    }
    for kind, reading in readings.items():
        if rows := [one for one in found if one.kind == kind]:
            values = [
                f"{one.period} ({number(one.actual)}, against {number(one.expected)} expected)"
                for one in rows
            ]
            yield Notice(
                code=_CODES[kind], message=f"Collections were unusual in {listed(values)}. {reading}"
            )

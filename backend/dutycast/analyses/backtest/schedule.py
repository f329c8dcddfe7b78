"""The window and the origins, as positions in the panel. Whatever the request leaves out suits the data."""

from dataclasses import dataclass

from dutycast.analyses.backtest.request import BacktestRequest, Episode, Span
from dutycast.data.checks import period_at, span_text
from dutycast.data.panel import Panel
from dutycast.errors import InputError
from dutycast.periods import format_period
from dutycast.wording import counted

# Paz and Dark's spans. Shorter data give this share to the window, and halve the rest.
_WINDOW_YEARS, _SAMPLE_YEARS, _WINDOW_SHARE = 25, 6, 0.6


@dataclass(frozen=True)
class Schedule:
    window: int
    validation: range
    test: range


def position(panel: Panel, text: str, field: str) -> int:
    return int(period_at(text, panel.frequency, field).ordinal - panel.periods[0].ordinal)


def period(panel: Panel, place: int) -> str:
    return format_period(panel.periods[0] + place)


def as_span(panel: Panel, origins: range) -> Span | None:
    return Span(start=period(panel, origins[0]), end=period(panel, origins[-1])) if origins else None


def origins_of(panel: Panel, span: Span | Episode | None, field: str = "") -> range:
    """For a span with both of its ends."""
    if span is None or span.start is None or span.end is None:
        return range(0)
    return range(position(panel, span.start, f"{field}.start"), position(panel, span.end, f"{field}.end") + 1)


def shared(first: range, second: range) -> range:
    return range(max(first.start, second.start), min(first.stop, second.stop))


def plan(request: BacktestRequest, panel: Panel, least_window: int, lead: int | None) -> Schedule:
    """`lead` is the longest horizon on which anything is chosen, or None if nothing is.

    By default an origin is used only if all of its horizons can be scored: test origins by the end of the data,
    and validation origins by the first test origin.
    """
    last, longest = len(panel.periods) - 1, max(request.horizons)
    sample = _SAMPLE_YEARS * panel.frequency.per_year
    early_start, early_end = _given(panel, request.validation, "validation")
    start, end = _given(panel, request.test, "test")
    validates = lead is not None or request.validation is not None
    first = early_start if validates else start
    before = start if first is None and start is not None else last
    window = request.window or max(_default_window(panel, before, first), least_window)
    _require_window(panel, window, {"validation.start": early_start, "test.start": start})
    first = window - 1 if first is None else first

    if start is None:
        outcomes_end = last if end is None else min(last, end + longest)
        if not validates:
            start = first
        elif early_end is not None:
            start = max(early_end + 1, min(early_end + longest, outcomes_end - longest))
        else:
            start = max(outcomes_end - min(sample, (outcomes_end - first + 1) // 2), first + (lead or 1))
        if start + (longest if end is None else 0) > outcomes_end:
            raise _too_short(panel, window, longest, validates)
    end = max(start, last - longest) if end is None else end
    test = _ordered(panel, start, end, "test")
    if start + min(request.horizons) > last:
        raise InputError(
            "no_outcomes",
            f"No forecast from {period(panel, start)} on can be scored: the data end in {period(panel, last)}.",
            f"Start the test in {period(panel, last - longest)} or earlier.",
            field="test.start",
        )
    if not validates:
        return Schedule(window, range(0), test)
    early_start = max(first, start - sample) if early_start is None else early_start
    early_end = max(early_start, start - longest) if early_end is None else early_end
    _require_known(panel, early_start, early_end, start, lead or min(request.horizons))
    return Schedule(window, _ordered(panel, early_start, early_end, "validation"), test)


def _default_window(panel: Panel, before: int, first: int | None) -> int:
    per_year, periods = panel.frequency.per_year, len(panel.periods)
    years = min(_WINDOW_YEARS, round(_WINDOW_SHARE * periods / per_year))
    if periods >= (_WINDOW_YEARS + 2 * _SAMPLE_YEARS) * per_year:
        years = _WINDOW_YEARS
    if first is not None:
        return min(years * per_year, first + 1)
    # Leave a quarter of what precedes the test for validation.
    return min(years, 3 * (before + 1) // (4 * per_year)) * per_year


def _given(panel: Panel, span: Span | None, field: str) -> tuple[int | None, int | None]:
    def place(text: str | None, side: str) -> int | None:
        if text is None:
            return None
        found = position(panel, text, f"{field}.{side}")
        if not 0 <= found < len(panel.periods):
            raise InputError(
                "outside_data",
                f"The {field} origin {text} is outside the data, which run from {span_text(panel.periods)}.",
                "Choose a period within them, or leave it blank.",
                field=f"{field}.{side}",
                period=text,
            )
        return found

    return (None, None) if span is None else (place(span.start, "start"), place(span.end, "end"))


def _require_window(panel: Panel, window: int, starts: dict[str, int | None]) -> None:
    length = counted(window, panel.frequency.unit)
    if window >= len(panel.periods):
        raise InputError(
            "too_few_periods",
            f"A window of {length} leaves nothing to forecast: the data hold {len(panel.periods)} "
            f"({span_text(panel.periods)}).",
            "Use a shorter window, smaller models or longer series.",
            field="window",
        )
    for field, start in starts.items():
        if start is not None and start < window - 1:
            raise InputError(
                "origin_too_early",
                f"The origin {period(panel, start)} comes before the first full window of {length}.",
                f"Start in {period(panel, window - 1)} or later, or use a shorter window.",
                field=field,
                period=period(panel, start),
            )


def _ordered(panel: Panel, start: int, end: int, field: str) -> range:
    if end < start:
        raise InputError(
            "empty_span",
            f"The {field} origins would start in {period(panel, start)}, after their end in "
            f"{period(panel, end)}.",
            "Choose a later end or an earlier start, or leave both blank.",
            field=f"{field}.end",
        )
    return range(start, end + 1)


def _require_known(panel: Panel, start: int, end: int, test_start: int, lead: int) -> None:
    if start + lead > test_start:
        raise InputError(
            "no_validation",
            f"Lags and combinations are chosen from {lead}-{panel.frequency.unit} totals known at the first test "
            f"origin, {period(panel, test_start)}, but validation cannot start before {period(panel, start)}.",
            "Start the test later, start validation earlier with a shorter window, or give every model its lags "
            "and leave the combinations out.",
            field="test.start",
        )
    if end >= test_start:
        raise InputError(
            "overlapping_samples",
            f"Validation runs to {period(panel, end)}, but the test starts in {period(panel, test_start)}.",
            f"End validation in {period(panel, test_start - 1)} or earlier.",
            field="validation.end",
        )


def _too_short(panel: Panel, window: int, longest: int, validates: bool) -> InputError:
    unit = panel.frequency.unit
    return InputError(
        "too_few_periods",
        f"The data ({span_text(panel.periods)}) leave no {longest}-{unit} total to test after a window of "
        f"{counted(window, unit)}{' and validation' if validates else ''}.",
        "Use a shorter window, shorter horizons or longer series"
        + (", or give every model its lags and leave the combinations out." if validates else "."),
        field="window",
    )

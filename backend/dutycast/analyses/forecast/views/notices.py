"""A run's warnings as its headline gives them: each thing once, and mere information as a note."""

from dutycast.analyses.forecast.views.page import Page
from dutycast.presentation.sections import Text
from dutycast.records import Notice
from dutycast.wording import listed, period_name

_UNUSUAL = ("one_off", "level_shift", "extreme_last_period")
_NOTES = ("newer_values", "frequency_converted", "negative_values")


def warnings_and_notes(page: Page) -> tuple[list[Text], list[Text]]:
    repeats = ("newer_values",) * page.has_stale_series + _UNUSUAL * (page.unusual != page.result.unusual)
    texts = [
        text
        for notice in page.result.warnings
        if notice.code not in repeats and (text := _text(page, notice))
    ]
    return [one for one in texts if one.tone == "warning"], [one for one in texts if one.tone == "note"]


def _text(page: Page, notice: Notice) -> Text | None:
    if notice.code != "trimmed":
        return Text(text=notice.message, tone="note" if notice.code in _NOTES else "warning")
    late = [one.name for one in page.result.history.series if f"'{one.name}' starts in" in notice.message]
    loses_history = bool(late) and page.target.name not in late
    if not page.target.newer:
        return Text(text=notice.message, tone="warning" if loses_history else "note")
    # The common span's end would read as if the target stopped there.
    names, first = listed([f"'{name}'" for name in late]), period_name(page.result.history.periods[0])
    text = f"The sample is trimmed to start in {first}, with the first value of {names}."
    return Text(text=text, tone="warning") if loses_history else None

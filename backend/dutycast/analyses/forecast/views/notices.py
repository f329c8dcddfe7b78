"""A run's warnings as its headline gives them: each thing once, and mere information as a note."""

from dutycast.analyses.forecast.views.page import Page
from dutycast.presentation.sections import Text
from dutycast.wording import listed, period_name

_NOTES = ("trimmed", "newer_values", "frequency_converted", "negative_values")


def warnings_and_notes(page: Page) -> tuple[list[Text], list[Text]]:
    codes = {notice.code for notice in page.result.warnings}
    # Each of these would only repeat another. The common span would also read as if the target stopped there.
    repeats = {"newer_values"} if page.has_stale_series else set()
    if page.target.newer:
        repeats.add("trimmed")
    if not page.unusual:
        repeats |= {code for code in codes if code.startswith("unusual_")}
    kept = [notice for notice in page.result.warnings if notice.code not in repeats]
    warnings = [Text(text=one.message, tone="warning") for one in kept if one.code not in _NOTES]
    notes = [Text(text=one.message, tone="note") for one in kept if one.code in _NOTES]
    return warnings, notes + (_late_start(page) if page.target.newer else [])


def _late_start(page: Page) -> list[Text]:
    """What is still worth knowing of the common span: that a driver cuts the target's history short."""
    message = "".join(one.message for one in page.result.warnings if one.code == "trimmed")
    late = [one for one in page.result.history.series if f"'{one.name}' starts in" in message]
    if not late or late[0] is page.target:
        return []
    names, first = listed([f"'{one.name}'" for one in late]), period_name(page.result.history.periods[0])
    return [Text(text=f"The sample starts in {first}, with the first value of {names}.", tone="note")]

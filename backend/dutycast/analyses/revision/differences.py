"""What differs between two requests, in words."""

from typing import Any

from dutycast.analyses.revision.sides import origin_of
from dutycast.forecasts.request import ForecastRequest
from dutycast.wording import listed, period_name


def changed_settings(earlier: ForecastRequest, later: ForecastRequest, names: dict[str, str]) -> list[str]:
    """`earlier` has been brought up to the later data, and `names` are its series' later names."""
    changes = [
        f"'{name}' {verb}"
        for verb, own, shared in (("dropped", earlier, list(names)), ("added", later, list(names.values())))
        for name in own.series_names()
        if name not in shared
    ]
    if earlier.model != later.model:
        first, second = earlier.model.name, later.model.name
        changes.append("the model's options" if first == second else f"the model, from {first} to {second}")
    if earlier.start != later.start:
        changes.append(f"the sample's start, now {period_name(str(later.start))}")
    if origin_of(earlier) != origin_of(later):
        changes.append(f"the sample's end, now {period_name(str(later.end))}")
    kept = {name: name for name in names.values()}
    fields = {
        "series": "the order or treatment of the series",
        "exogenous": "the outside series or their assumed values",
        "leading": "the leading series",
        "events": "the events",
    }
    changes += [
        text for field, text in fields.items() if _part(earlier, field, names) != _part(later, field, kept)
    ]
    if earlier.calendar != later.calendar:
        changes.append("the calendar effects")
    if earlier.seed != later.seed:
        changes.append("the seed")
    return changes


def _part(request: ForecastRequest, field: str, names: dict[str, str]) -> list[dict[str, Any]]:
    items = [item.model_dump(exclude={"elasticity"}) for item in getattr(request, field)]
    if field == "events":
        return [
            item | {"series": [names[name] for name in item["series"] if name in names]} for item in items
        ]
    return [item | {"name": names[item["name"]]} for item in items if item["name"] in names]


def changed_adjustments(earlier: ForecastRequest, later: ForecastRequest) -> str:
    before = [one.name for one in earlier.adjustments if one not in later.adjustments]
    after = [one.name for one in later.adjustments if one not in earlier.adjustments]
    changes = [f"'{name}' {'changed' if name in before else 'added'}" for name in after]
    return listed(changes + [f"'{name}' removed" for name in before if name not in after])

"""The arithmetic of derived series."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from dutycast.errors import InputError
from dutycast.periods import PERIOD_PATTERN, Frequency
from dutycast.records import Options
from dutycast.store.series.vintages import Content

SeriesId = Annotated[int, Field(ge=0, le=2**53)]


class Quarters(Options):
    """Months to calendar quarters. A quarter needs all three of its months."""

    kind: Literal["quarters"]
    inputs: list[SeriesId] = Field(min_length=1, max_length=1)
    method: Literal["sum", "mean", "last"]

    def compute(self, inputs: Sequence[Content]) -> Content:
        (months,) = inputs
        if months.frequency is not Frequency.MONTHLY:
            raise _unfit(f"'{months.name}' is {months.frequency}.", "Choose a monthly series.")
        quarters: dict[str, list[float]] = {}
        for period, value in sorted(months.values.items()):
            quarters.setdefault(f"{period[:4]}-Q{(int(period[5:]) + 2) // 3}", []).append(value)
        values = {
            quarter: {"sum": sum(three), "mean": sum(three) / 3, "last": three[-1]}[self.method]
            for quarter, three in quarters.items()
            if len(three) == 3
        }
        if not values:
            raise _unfit(f"'{months.name}' covers no whole quarter.", "Import more months.")
        return _result(replace(months, frequency=Frequency.QUARTERLY), inputs, values)


class Sum(Options):
    """The sum of series, over the periods that all of them have."""

    kind: Literal["sum"]
    inputs: list[SeriesId] = Field(min_length=2, max_length=100)

    def compute(self, inputs: Sequence[Content]) -> Content:
        shared = _shared(inputs)
        units = {each.unit.casefold(): each.unit for each in inputs if each.unit}
        if len(units) > 1:
            cause = f"The series are in different units: {', '.join(units.values())}."
            raise _unfit(cause, "If these mean the same, edit the series so that they read the same.")
        values = {period: sum(each.values[period] for each in inputs) for period in shared}
        return _result(replace(inputs[0], unit=next(iter(units.values()), "")), inputs, values)


class Splice(Options):
    """A new index, carried back by the growth of an old one. `inputs` are the old and then the new."""

    kind: Literal["splice"]
    inputs: list[SeriesId] = Field(min_length=2, max_length=2)
    link: str | None = Field(
        default=None,
        pattern=PERIOD_PATTERN,
        description="Where they join. By default, the first shared period.",
    )

    def compute(self, inputs: Sequence[Content]) -> Content:
        old, new = inputs
        shared = _shared(inputs)
        link = self.link or shared[0]
        if link not in shared:
            remedy = f"Choose a period from {shared[0]} to {shared[-1]}."
            raise InputError("bad_recipe", f"The two series do not both have {link}.", remedy, field="link")
        if min(old.values[link], new.values[link]) <= 0:
            raise _unfit(f"A ratio needs values above zero in {link}.", "Join them in another period.")
        ratio = new.values[link] / old.values[link]
        earlier = {period: value * ratio for period, value in old.values.items() if period < link}
        if not earlier:
            raise _unfit(f"'{old.name}' has no values before {link}.", "Put the older series first.")
        later = {period: value for period, value in new.values.items() if period >= link}
        return _result(new, inputs, earlier | later)


class RunOutput(Options):
    """A series that a finished run made. The run's request is run again whenever its inputs change."""

    kind: Literal["run"]
    run_id: SeriesId
    output: str = Field(max_length=200, description="A name from `GET /runs/{id}/outputs`.")


MADE = "run"

Recipe = Annotated[Quarters | Sum | Splice, Field(discriminator="kind")]

# The kinds that are cheap enough to compute within an import. A stored recipe of any other kind is left alone.
IMMEDIATE: dict[str, type[Quarters | Sum | Splice]] = {"quarters": Quarters, "sum": Sum, "splice": Splice}


def _unfit(cause: str, remedy: str) -> InputError:
    return InputError("bad_recipe", cause, remedy, field="inputs")


def _shared(inputs: Sequence[Content]) -> list[str]:
    if len({each.frequency for each in inputs}) > 1:
        raise _unfit("The series have different frequencies.", "Turn the monthly ones into quarters first.")
    shared = sorted(set(inputs[0].values).intersection(*(each.values for each in inputs)))
    if not shared:
        raise _unfit("The series have no period in common.", "Choose series that overlap.")
    return shared


def _result(like: Content, inputs: Sequence[Content], values: dict[str, float]) -> Content:
    if not all(map(math.isfinite, values.values())):
        raise _unfit("The result is too large to hold.", "Check the values of the series.")
    statuses = {each.seasonally_adjusted for each in inputs}
    return replace(
        like,
        values=values,
        seasonally_adjusted=statuses.pop() if len(statuses) == 1 else None,
        simulated=any(each.simulated for each in inputs),
    )

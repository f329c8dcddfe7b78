"""The inputs that a regression takes besides its series: outside regressors and policy events."""

from collections.abc import Sequence
from typing import Literal, Self

from pydantic import Field

from dutycast.data.request import Request
from dutycast.records import Options, PeriodText


class ExogenousChoice(Options):
    name: str = Field(min_length=1, max_length=200)
    transform: Literal["log", "none"] = "none"
    difference: bool = Field(default=False, description="Use the change from the period before.")
    future: dict[PeriodText, float] = Field(
        default={}, max_length=240, description="Values after the origin, in the series' own units."
    )


class LeadingChoice(Options):
    name: str = Field(min_length=1, max_length=200)
    transform: Literal["log", "none"] = "none"
    difference: bool = Field(default=False, description="Use the change from the period before.")


class EventChoice(Options):
    name: str = Field(default="", max_length=80)
    kind: Literal["pulse", "step", "brought_forward"] = "pulse"
    period: PeriodText
    payback: int = Field(
        default=3, ge=1, le=24, description="The periods over which activity brought forward is paid back."
    )
    series: list[str] = Field(
        default=[], max_length=10, description="All series if unset, or the target where a size is given."
    )
    size: float | None = Field(
        default=None, description="Per cent for a logged series, else its own units. Estimated if unset."
    )

    @property
    def label(self) -> str:
        return self.name or f"{self.kind.replace('_', ' ').capitalize()} in {self.period}"

    def affected(self, names: list[str]) -> list[str]:
        return list(dict.fromkeys(self.series)) or (names if self.size is None else names[:1])


class RegressionRequest(Request):
    exogenous: list[ExogenousChoice] = Field(default=[], max_length=10)
    events: list[EventChoice] = Field(default=[], max_length=30)
    leading: list[LeadingChoice] = Field(
        default=[], max_length=3, description="Series that move the transition probabilities a period later."
    )

    def series_names(self) -> list[str]:
        return self.modelled_names()

    def modelled_names(self) -> list[str]:
        regression = [*super().series_names(), *(choice.name for choice in self.exogenous)]
        # A series of the regression may also lead.
        return regression + [choice.name for choice in self.leading if choice.name not in regression]

    def resolved_events(self) -> list[EventChoice]:
        """Each with the series that it moves spelt out."""
        names = [choice.name for choice in self.series]
        return [event.model_copy(update={"series": event.affected(names)}) for event in self.events]

    def with_columns(self, names: Sequence[str]) -> Self:
        outside = {choice.name for choice in self.exogenous} | {choice.name for choice in self.leading}
        return super().with_columns([name for name in names if name not in outside])

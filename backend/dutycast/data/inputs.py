"""The inputs that a regression takes besides its series: outside regressors and policy events."""

from collections.abc import Sequence
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from dutycast.data.request import Request
from dutycast.records import Options, PeriodText

CalendarEffect = Literal["working_days", "easter"]
EventKind = Literal[
    "pulse", "step", "brought_forward", "temporary", "deferred", "ordinary", "units", "year_to_date"
]
_OWN_FIELDS = {"end": ("temporary", "deferred"), "rush": ("temporary",), "due": ("deferred",)}
_OF_ALL_SERIES = ("pulse", "step", "brought_forward", "temporary")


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
    kind: EventKind = "pulse"
    period: PeriodText
    payback: int = Field(
        default=3, ge=1, le=24, description="The periods over which activity brought forward is paid back."
    )
    series: list[str] = Field(
        default=[],
        max_length=10,
        description="All series if unset, or the target where a size is given or the kind is its own.",
    )
    size: float | None = Field(
        default=None,
        description="Per cent, or own units where the transform is `none`. Estimated if unset. For `deferred`, the per "
        "cent that is put off. For `units`, how many times larger the values become.",
    )
    end: PeriodText | None = Field(
        default=None, description="The last period of a temporary measure or a deferral."
    )
    rush: float | None = Field(
        default=None,
        description="The rush in a temporary measure's last period, measured as `size` is. 0 for none.",
    )
    due: PeriodText | None = Field(default=None, description="When what was deferred is paid.")

    @model_validator(mode="after")
    def _suits_its_kind(self) -> Self:
        for field, kinds in _OWN_FIELDS.items():
            if getattr(self, field) is not None and self.kind not in kinds:
                raise ValueError(f"Only a {' or '.join(kinds)} event has '{field}'")
        if self.kind == "temporary" and not self.end:
            raise ValueError("A temporary event needs its 'end'")
        if self.end and self.end < self.period:
            raise ValueError(f"The event ends in {self.end}, before it starts in {self.period}")
        if self.kind == "deferred" and (self.due or "") <= (self.end or self.period):
            raise ValueError("A deferred event needs a 'due' period after the last one that is deferred")
        if self.kind == "deferred" and self.size is not None and not 0 < self.size <= 100:
            raise ValueError("A deferred event's 'size' is a percentage above 0 and up to 100")
        if self.kind == "units" and not 1e-15 <= (self.size or 0) <= 1e15:
            raise ValueError("A units event needs a 'size', such as 1000 or 0.001")
        if self.kind in ("ordinary", "year_to_date") and self.size is not None:
            raise ValueError(f"An event of the kind {self.kind} has no 'size'")
        return self

    @property
    def label(self) -> str:
        return self.name or f"{self.kind.replace('_', ' ').capitalize()} in {self.period}"

    def affected(self, names: list[str]) -> list[str]:
        return list(dict.fromkeys(self.series)) or (
            names if self.size is None and self.rush is None and self.kind in _OF_ALL_SERIES else names[:1]
        )


class RegressionRequest(Request):
    exogenous: list[ExogenousChoice] = Field(default=[], max_length=10)
    events: list[EventChoice] = Field(default=[], max_length=30)
    leading: list[LeadingChoice] = Field(
        default=[], max_length=3, description="Series that move the transition probabilities a period later."
    )
    calendar: list[CalendarEffect] | None = Field(
        default=None,
        max_length=2,
        description="Effects on the target that are estimated with its seasons. By default a model that learns its own "
        "seasons takes those that are clear in the data, and the others take none.",
    )

    suits_transforms: ClassVar[bool] = True

    @property
    def counts_from_last_period(self) -> bool:
        """Whether the request would mean something else if the data ended sooner."""
        return False

    def has_sized_events(self, name: str) -> bool:
        return any(one.kind in _OF_ALL_SERIES and (one.size or one.rush) for one in self.events_of(name))

    def events_of(self, name: str) -> list[EventChoice]:
        names = [choice.name for choice in self.series]
        return [event for event in self.events if name in event.affected(names)]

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

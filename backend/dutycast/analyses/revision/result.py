"""What a revision gives. Amounts are in the target's currency, with a value for each of `fiscal_years`."""

from typing import Literal

from pydantic import Field

from dutycast.records import Record, Result

Cause = Literal["software", "revised_history", "new_data", "reestimation", "settings", "adjustments"]


class Step(Record):
    cause: Cause
    series: str | None = Field(default=None, description="For new data, under its later name.")
    label: str
    detail: str = Field(description="What changed.")
    changes: list[float]


class End(Record):
    name: str
    origin: str = Field(description="The last period that the model saw.")
    totals: list[float] = Field(description="After adjustments.")
    model: list[float] = Field(description="The model's own numbers.")
    finished: list[bool] = Field(description="Whether the year had been collected in full.")


class RevisionResult(Result):
    """The earlier totals plus every step's changes, in order, are the later totals."""

    target: str = Field(description="Its title.")
    currency: str
    fiscal_years: list[str]
    earlier: End
    steps: list[Step]
    later: End

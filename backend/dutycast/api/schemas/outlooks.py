"""What /outlooks takes and sends."""

from datetime import datetime
from typing import Any, Self

from pydantic import Field, model_validator

from dutycast.analyses.forecast.headline import Headline
from dutycast.api.schemas.shared import Reply, RunError
from dutycast.forecasts.request import ForecastRequest
from dutycast.records import Name, Options
from dutycast.store.tables import Status
from dutycast.store.tables.outlook_tables import Cause


class NewOutlook(Options):
    name: Name
    request: ForecastRequest | None = None
    run_id: int | None = Field(default=None, ge=0, le=2**53, description="A forecast, in place of `request`.")

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if (self.request is None) == (self.run_id is None):
            raise ValueError("Give either request or run_id")
        return self


class OutlookChange(Options):
    name: Name | None = None
    request: ForecastRequest | None = Field(default=None, description="Replaces the whole request.")


class OutlookRun(Reply):
    id: int = Field(description="As in /runs.")
    status: Status
    cause: Cause
    headline: Headline | None = Field(description="Null unless the run has succeeded.")
    revision_id: int | None = Field(
        description="The run that explains its change since the last round, or else since the run before."
    )
    revision_problem: str | None = Field(description="Why the two could not be compared.")
    error: RunError | None
    created_at: datetime
    finished_at: datetime | None


class SeriesSource(Reply):
    source_id: int
    source_name: str
    next_refresh_at: datetime | None
    failure: str | None


class OutlookSeries(Reply):
    """A series as it is stored now."""

    id: int
    name: str
    end: str
    vintage: int
    updated_at: datetime
    used: bool = Field(description="Whether the latest numbers come from this vintage.")
    problem: str | None = Field(description="Why it is not taking new data, such as a held import.")
    sources: list[SeriesSource] = Field(description="For a derived series, those of its ingredients.")


class Outlook(Reply):
    id: int
    name: str
    request: dict[str, Any] = Field(description="What it leaves null is settled afresh at each run.")
    latest: OutlookRun | None = Field(description="The newest run that succeeded.")
    active_run_id: int | None = Field(description="The run that is under way.")
    error: RunError | None = Field(description="Why the last update failed. A success or an edit clears it.")
    series: list[OutlookSeries]
    next_refresh_at: datetime | None = Field(description="The soonest among the sources of its series.")
    created_at: datetime

"""What the routes of sources send."""

from datetime import datetime
from typing import Literal

from pydantic import Field

from dutycast.api.schemas.shared import Reply
from dutycast.periods import Frequency
from dutycast.readers import ReadOptions
from dutycast.sources.locations import Location
from dutycast.sources.schedule import Schedule
from dutycast.workflows.sources.intake import Outcome
from dutycast.workflows.sources.source_definition import SourceChoice


class SourceCheck(Reply):
    id: int
    trigger: Literal["manual", "schedule", "recheck"]
    outcome: Outcome
    message: str
    code: str | None = Field(description="The cause of a failure, for scripts.")
    warnings: list[str]
    created_at: datetime
    finished_at: datetime | None


class FedSeries(Reply):
    id: int
    name: str
    frequency: Frequency
    held: bool = Field(description="Whether new values wait for confirmation.")


class Source(Reply):
    id: int
    name: str
    location: Location
    series: list[SourceChoice]
    options: ReadOptions
    schedule: Schedule | None
    stored_series: list[FedSeries]
    checking: bool
    last_check: SourceCheck | None = Field(description="The latest that has finished.")
    next_refresh_at: datetime | None
    waiting_until: datetime | None = Field(description="Set while it keeps checking for a release.")
    last_success_at: datetime | None
    failure: str | None
    created_at: datetime


class OfferedSeries(Reply):
    name: str
    title: str
    unit: str
    frequency: Frequency
    start: str
    end: str


class SourcePreview(Reply):
    series: list[OfferedSeries]
    warnings: list[str]


class SchedulePreview(Reply):
    description: str
    times: list[datetime]

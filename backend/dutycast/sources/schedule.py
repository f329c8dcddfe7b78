"""When a source is due, on the clocks of a named time zone."""

from datetime import UTC, datetime
from functools import cache
from itertools import islice
from typing import Self
from zoneinfo import ZoneInfo, available_timezones

from cronsim import CronSim, CronSimError
from pydantic import BaseModel, ConfigDict, Field, model_validator

from dutycast.errors import InputError

_zones = cache(available_timezones)


def check_schedule(cron: str, time_zone: str) -> None:
    if time_zone not in _zones():
        cause, remedy = f"There is no time zone '{time_zone}'.", "Write it like Australia/Melbourne."
        raise InputError("bad_time_zone", cause, remedy, field="schedule.time_zone")
    try:
        fault = "" if next(CronSim(cron, datetime.now(UTC)), None) else "it never falls due"
    except (CronSimError, ValueError) as error:
        fault = str(error).lower()
    if fault:
        remedy = "Give the minute, hour, day, month and weekday, as in 30 11 * * 1-5."
        cause = f"The schedule '{cron}' cannot be used: {fault}."
        raise InputError("bad_schedule", cause, remedy, field="schedule.cron")


class Schedule(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True, allow_inf_nan=False)

    cron: str = Field(
        max_length=200, description="Minute, hour, day, month and weekday, as in 30 11 * * 1-5."
    )
    time_zone: str = Field(max_length=100, description="Such as Australia/Melbourne.")
    wait_hours: float = Field(
        default=24, ge=0, le=24 * 31, description="How long to keep checking for a release. 0 checks once."
    )
    recheck_minutes: float = Field(
        default=30, gt=0, le=24 * 60, description="The pause between those checks."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_schedule(self.cron, self.time_zone)
        return self

    def times_after(self, moment: datetime, count: int) -> list[datetime]:
        """In UTC, since times in one zone compare by their clock faces, which repeat when the clocks go back."""
        times = (
            each.astimezone(UTC) for each in CronSim(self.cron, moment.astimezone(ZoneInfo(self.time_zone)))
        )
        # Started within the repeated hour, cronsim offers that hour's first pass again.
        return list(islice((each for each in times if each > moment), count))

    def next_after(self, moment: datetime) -> datetime | None:
        return next(iter(self.times_after(moment, 1)), None)

    def describe(self) -> str:
        return CronSim(self.cron, datetime.now(UTC)).explain()

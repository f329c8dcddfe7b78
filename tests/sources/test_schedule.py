from datetime import datetime

import pytest

from dutycast.errors import InputError
from dutycast.sources.schedule import Schedule, check_schedule


# Melbourne's clocks go from 03:00 back to 02:00 on 4 April 2027, and from 02:00 to 03:00 on 3 October.
@pytest.mark.parametrize(
    ("cron", "after", "expected"),
    [
        ("30 11 * * *", "04-02T12:00", ["04-03T00:30", "04-04T01:30"]),
        ("30 2 * * *", "04-03T00:00", ["04-03T15:30", "04-04T16:30"]),
        ("30 2 * * *", "04-03T16:10", ["04-04T16:30"]),
        ("30 2 * * *", "10-02T00:00", ["10-02T16:00", "10-03T15:30"]),
        ("0 * * * *", "04-03T14:30", ["04-03T15:00", "04-03T16:00", "04-03T17:00"]),
        ("35 11 * * 3L", "01-01T00:00", ["01-27T00:35", "02-24T00:35"]),
    ],
)
def test_times_follow_the_zones_clocks_and_come_once(cron, after, expected):
    start, *times = (datetime.fromisoformat(f"2027-{text}Z") for text in (after, *expected))
    assert Schedule(cron=cron, time_zone="Australia/Melbourne").times_after(start, len(times)) == times


@pytest.mark.parametrize(
    ("cron", "zone", "field"),
    [
        ("61 * * * *", "UTC", "cron"),
        ("0 0 31 2 *", "UTC", "cron"),
        ("", "UTC", "cron"),
        ("² * * * *", "UTC", "cron"),
        ("* * * * *", "Melbourne", "time_zone"),
        ("* * * * *", "Australia", "time_zone"),
    ],
)
def test_a_bad_schedule_names_its_field(cron, zone, field):
    with pytest.raises(InputError) as caught:
        check_schedule(cron, zone)
    assert caught.value.field == f"schedule.{field}"

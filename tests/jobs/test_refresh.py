"""The steps of a worker, taken one at a time. Time passes by moving a source's stored times back."""

import os
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
import sqlalchemy as sa

from dutycast.store.outlooks.notices import list_notices
from dutycast.store.series.importing import confirm_held, reject_held
from dutycast.store.series.series import latest_named
from dutycast.store.sources import sources
from dutycast.store.sources.freshness import sources_of_series
from dutycast.workflows.sources.refresh import request_check, run_check, tend_sources
from dutycast.workflows.sources.source_definition import SourceDefinition, save_source
from tests.agencies import Answer

YEARLY = {"cron": "0 0 29 2 *", "time_zone": "Australia/Melbourne", "wait_hours": 48, "recheck_minutes": 30}
VALUES = [100, 103, 101, 106, 104, 109, 107, 111]


def table(values, first=1, name="duty"):
    return f"date,{name},other\n" + "".join(
        f"2025-{m:02},{v},{m + 50}\n" for m, v in enumerate(values, first)
    )


class Feed:
    def __init__(self, database, agency, folder):
        self.database, self.agency, self.folder = database, agency, folder
        self.settings = agency.settings(folder_root=folder)
        self.id = None
        location = {"kind": "url", "address": self.publish(table(VALUES[:6]))}
        self.definition = {
            "name": "Duty",
            "location": location,
            "series": [{"name": "duty"}],
            "schedule": YEARLY,
        }
        self.edit()

    def do(self, action, *arguments, **options):
        with self.database.begin() as connection:
            return action(connection, *arguments, **options)

    def edit(self, **changes):
        self.definition |= changes
        self.id = self.do(save_source, self.settings, SourceDefinition(**self.definition), self.id)

    def publish(self, content):
        return self.agency.publish("/duty.csv", content)

    def drop(self, name, content, modified):
        (self.folder / name).write_text(content)
        os.utime(self.folder / name, (modified, modified))

    @property
    def source(self):
        return self.do(sources.get_source, self.id)

    def checks(self):
        return self.do(sources.list_checks, self.id, 100, 0)[0]

    def notices(self):
        return [notice.kind for notice in self.do(list_notices, False, 100, 0)[0]]

    def series(self, name="duty"):
        return next(iter(self.do(latest_named, [name])), None)

    def work(self):
        if (check := self.do(sources.pending_check, self.id)) is None:
            return None
        run_check(self.database, self.settings, lambda: False, check.id)
        return self.checks()[0].outcome

    def refresh(self):
        self.do(request_check, self.id)
        return self.work()

    def fall_due(self, days_ago=0):
        self.do(sources.save_source, self.id, due_at=self.do(sources.now) - timedelta(days=days_ago))

    def tick(self, hours_later=0):
        source, passed = self.source, timedelta(hours=hours_later)
        times = {
            name: time - passed for name in ("recheck_at", "waiting_until") if (time := getattr(source, name))
        }
        self.do(sources.save_source, self.id, name=source.name, **times)
        tend_sources(self.database)
        return self.work()


@pytest.fixture
def feed(database, agency, tmp_path):
    return Feed(database, agency, tmp_path)


def test_it_keeps_checking_until_the_release_appears(feed):
    assert feed.refresh() == "updated"
    assert feed.tick() is None
    feed.fall_due()
    assert feed.tick() == "unchanged"
    assert feed.tick(hours_later=0.25) is None
    feed.publish(Answer("<html>Maintenance</html>"))
    assert feed.tick(hours_later=1) == "failed"
    feed.publish(table([*VALUES[:5], 110]))
    assert feed.tick(hours_later=1) == "updated"
    assert feed.source.waiting_until is not None, "A revision is not the release."
    feed.publish(table(VALUES[:7]))
    assert feed.tick(hours_later=1) == "updated"
    assert feed.tick(hours_later=1) is None
    assert [check.trigger for check in feed.checks()] == [*["recheck"] * 3, "schedule", "manual"]
    assert (feed.series().observations, feed.series("other")) == (VALUES[:7], None)
    assert (feed.notices(), feed.source.failure, feed.source.waiting_until) == ([], None, None)


def test_days_of_downtime_and_several_workers_make_one_check(feed):
    feed.edit(schedule=YEARLY | {"cron": "0 3 * * *"})
    feed.fall_due(days_ago=9)
    with feed.database.begin() as other_worker:
        assert len(sources.claim_due(other_worker, sources.now(other_worker))) == 1
        tend_sources(feed.database)
        assert feed.checks() == []
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(tend_sources, [feed.database] * 8))
        (check,) = feed.checks()
        assert feed.do(request_check, feed.id).id == check.id
        list(pool.map(lambda _: run_check(feed.database, feed.settings, lambda: False, check.id), range(3)))
    assert [(each.outcome, feed.series().vintage) for each in feed.checks()] == [("updated", 1)]
    assert feed.source.due_at > check.created_at


def test_an_earlier_edition_undoes_no_revision(feed):
    feed.publish(table([*VALUES[:5], 110, 107]))
    feed.refresh()
    feed.publish(table(VALUES[:6]))
    assert feed.refresh() == "stale"
    assert (feed.series().vintage, feed.series().observations[5]) == (1, 110)


@pytest.mark.parametrize(
    ("days_before", "outcome", "notices"), [(30, "late", ["release_late"]), (3, "unchanged", [])]
)
def test_a_release_is_overdue_unless_it_came_just_before_its_time(feed, days_before, outcome, notices):
    feed.refresh()
    released_at = (feed.do(sources.now) - timedelta(days=days_before)).isoformat()
    feed.do(sources.save_source, feed.id, seen=feed.source.seen | {"released_at": released_at})
    feed.fall_due()
    assert [feed.tick(), feed.tick(hours_later=49), feed.tick(hours_later=1)] == ["unchanged", outcome, None]
    assert feed.notices() == notices


def test_an_outage_raises_one_notice_when_the_wait_ends(feed):
    feed.refresh()
    success = feed.source.last_success_at
    feed.publish(Answer(status=429, headers={"Retry-After": "7200"}))
    feed.fall_due()
    assert [feed.tick(), feed.tick(hours_later=1), feed.notices()] == ["failed", None, []]
    assert [feed.tick(hours_later=48), feed.refresh(), feed.notices()] == [
        "failed",
        "failed",
        ["refresh_failed"],
    ]
    (standing,) = feed.do(sources_of_series, [feed.series().id])
    assert (standing.last_success_at, standing.next_refresh_at) == (success, feed.source.due_at)
    assert "status 429" in standing.failure


def test_a_vanished_series_fails_at_once(feed):
    feed.publish(table(VALUES, name="stamp duty"))
    feed.fall_due()
    assert (feed.tick(), feed.checks()[0].code, feed.notices()) == (
        "failed",
        "unknown_series",
        ["refresh_failed"],
    )


def test_a_change_of_units_is_held_until_it_is_settled(feed):
    feed.refresh()
    feed.publish(table([1000 * value for value in VALUES[:7]]))
    assert [feed.refresh(), feed.refresh(), feed.notices()] == ["held", "held", ["import_held"]]
    assert feed.series().vintage == 1
    assert "held" in feed.do(sources_of_series, [feed.series().id])[0].failure
    feed.do(confirm_held, feed.do(sources.held_imports_of, feed.id)[0].id, "rescale")
    assert feed.do(sources_of_series, [feed.series().id])[0].failure is None
    assert (feed.refresh(), feed.series().observations[-1]) == ("unchanged", 107_000)


def test_it_stores_and_feeds_only_what_it_now_chooses(feed):
    feed.refresh()
    feed.edit(series=[{"name": "duty", "frequency": "monthly", "store_as": "revenue"}])
    feed.refresh()
    assert feed.series("revenue").observations == VALUES[:6]
    assert [each.name for each in feed.do(sources.stored_series, [feed.id])] == ["revenue"]


def test_the_readers_options_are_kept_for_every_refresh(feed):
    feed.publish("date,duty\n2025-01,1\n2025-02,2\n2025-02,3\n")
    assert feed.refresh() == "failed"
    feed.edit(options={"duplicates": "sum"})
    assert (feed.refresh(), feed.series().observations) == ("updated", [1, 5])


def test_an_edit_during_the_download_is_obeyed(feed):
    def edit_meanwhile(_):
        feed.edit(series=[{"name": "other"}])
        return Answer(table(VALUES))

    feed.publish(edit_meanwhile)
    feed.refresh()
    assert (feed.series(), feed.series("other").vintage) == (None, 1)


def test_a_check_whose_job_is_lost_does_not_block_the_source(feed):
    feed.do(request_check, feed.id)
    feed.do(lambda connection: connection.execute(sa.text("DELETE FROM procrastinate_jobs")))
    tend_sources(feed.database)
    assert (feed.checks()[0].code, feed.refresh()) == ("worker_lost", "updated")


def test_a_folders_files_are_taken_once_and_in_order(feed):
    feed.edit(location={"kind": "folder"})
    assert feed.refresh() == "unchanged"
    feed.drop("may.csv", table([*VALUES[:4], 105]), 1000)
    feed.drop("june.csv", table(VALUES[:6]), 2000)
    feed.refresh()
    feed.drop("july.csv", table(VALUES[6:7], first=7), 3000)
    os.utime(feed.folder / "may.csv", (1500, 1500))
    assert [feed.refresh(), feed.refresh()] == ["updated", "unchanged"]
    feed.edit(series=[])
    feed.refresh()
    assert (feed.series().vintage, feed.series().observations) == (2, VALUES[:7])


def test_a_folders_next_file_waits_behind_a_held_one(feed):
    feed.edit(location={"kind": "folder"})
    feed.drop("june.csv", table(VALUES[:6]), 1000)
    feed.refresh()
    feed.drop("july.csv", table([1000 * value for value in VALUES[:7]]), 2000)
    feed.drop("august.csv", table(VALUES), 3000)
    assert (feed.refresh(), feed.series().vintage) == ("held", 1)
    feed.do(reject_held, feed.do(sources.held_imports_of, feed.id)[0].id)
    assert (feed.refresh(), feed.series().observations) == ("updated", VALUES)

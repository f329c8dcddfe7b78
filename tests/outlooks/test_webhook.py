import logging

import pytest
import sqlalchemy as sa

from dutycast.settings import Settings
from dutycast.store.outlooks.notices import raise_notice
from dutycast.workflows.webhook import MOST_ATTEMPTS, announce_notices, deliver_notice
from tests.agencies import Agency, Answer

SECRET = "T0-hush-hush"
TAKE_JOB = sa.text("DELETE FROM procrastinate_jobs RETURNING args, extract(epoch FROM scheduled_at - now())")


def raise_twice(desk):
    with desk.database.begin() as connection:
        ids = [raise_notice(connection, "test", "It rained.", key="rain", link="/series") for _ in range(2)]
    assert ids == [1, None]


def drain(desk, settings):
    """Does the queue's jobs without waiting, and returns the hours for which each asked to wait."""
    waits = []
    announce_notices(desk.database, settings)
    announce_notices(desk.database, settings)
    while True:
        with desk.database.begin() as connection:
            job = connection.execute(TAKE_JOB).one_or_none()
        if job is None:
            return waits
        waits.append(round((job[1] or 0) / 3600))
        deliver_notice(desk.database, settings, **job[0])


@pytest.mark.parametrize(
    ("statuses", "waits", "delivery"),
    [
        ([503, 429], [0, 1, 2], "delivered"),
        ([500] * MOST_ATTEMPTS, [0, 1, 2, 4, 8, 16, 32, 64], "failed"),
        ([404], [0], "failed"),
        ([307], [0], "failed"),
    ],
)
def test_passing_faults_are_retried_with_backoff(desk, caplog, statuses, waits, delivery):
    caplog.set_level(logging.DEBUG)
    raise_twice(desk)
    with Agency() as hook:
        address = hook.publish(f"/{SECRET}", "ok")
        hook.answer_first(
            f"/{SECRET}", *(Answer(status=each, headers={"Location": "/other"}) for each in statuses)
        )
        settings = Settings(webhook_url=address, webhook_backoff=3600)
        assert drain(desk, settings) == waits
    assert [(body["id"], body["text"]) for body in hook.posts] == [(1, "It rained.")] * len(waits)
    assert desk.notices()[0]["delivery"] == delivery
    assert "did not reach the webhook" in caplog.text
    assert SECRET not in caplog.text + repr(settings)


def test_notices_from_before_there_was_a_webhook_are_not_sent(desk):
    raise_twice(desk)
    assert drain(desk, Settings(webhook_url=None)) == []
    with Agency() as hook:
        assert (drain(desk, Settings(webhook_url=hook.url)), hook.posts) == ([], [])

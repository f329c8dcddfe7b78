"""Sending notices to the operator's webhook, from a queue of their own so that nothing waits on it."""

import logging
from datetime import UTC, datetime, timedelta

import sqlalchemy as sa

from dutycast.jobs.queue import enqueue_webhook
from dutycast.settings import Settings
from dutycast.sources.client import FetchError, GuardedClient, host_of, parse_address
from dutycast.store.outlooks import notices

MOST_ATTEMPTS = 8
SECONDS_TO_ANSWER = 10

log = logging.getLogger(__name__)


def announce_notices(database: sa.Engine, settings: Settings) -> None:
    with database.begin() as connection:
        if settings.webhook_url is None:
            notices.claim_new(connection, "none")
            return
        for notice_id in notices.claim_new(connection, "pending"):
            enqueue_webhook(connection, notice_id, attempt=1)


def deliver_notice(database: sa.Engine, settings: Settings, notice_id: int, attempt: int) -> None:
    with database.connect() as connection:
        notice = notices.get_notice(connection, notice_id)
    if notice.delivery != "pending":
        return
    # Chat services show the field `text`.
    body = {
        "id": notice.id,
        "kind": notice.kind,
        "text": notice.message,
        "link": notice.link,
        "created_at": notice.created_at.astimezone(UTC).isoformat(),
    }
    try:
        _send(settings, body)
    except FetchError as error:
        # The message names the host alone: the rest of a webhook's address is its password.
        log.warning(
            "Notice %s did not reach the webhook on attempt %s: %s", notice_id, attempt, error.message
        )
        with database.begin() as connection:
            if error.transient and attempt < MOST_ATTEMPTS:
                wait = timedelta(seconds=max(error.wait, settings.webhook_backoff * 2 ** (attempt - 1)))
                enqueue_webhook(connection, notice_id, attempt + 1, at=datetime.now(UTC) + wait)
            else:
                notices.record_delivery(connection, notice_id, "failed")
    else:
        with database.begin() as connection:
            notices.record_delivery(connection, notice_id, "delivered")


def _send(settings: Settings, body: dict[str, object]) -> None:
    if settings.webhook_url is None:
        raise FetchError("no_webhook", "This worker has no DUTYCAST_WEBHOOK_URL.", transient=True)
    address = settings.webhook_url.get_secret_value()
    # Only the operator can set the address. That allows its host for notices, and not for sources.
    hosts = [host_of(parse_address(address))]
    GuardedClient(hosts, timeout=SECONDS_TO_ANSWER, attempts=1, most_bytes=2**20).post(address, body)

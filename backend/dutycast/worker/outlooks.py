"""A worker's part in outlooks and notices: a tick of their own, and the webhook's task."""

import asyncio
import logging
from typing import Any

import sqlalchemy as sa
from procrastinate import App, RetryStrategy

from dutycast.jobs.queue import WEBHOOK_TASK
from dutycast.jobs.tasks import OUTAGES
from dutycast.settings import Settings
from dutycast.workflows.outlook_tick import tend_outlooks
from dutycast.workflows.webhook import announce_notices, deliver_notice

log = logging.getLogger(__name__)


async def keep_outlooks_current(database: sa.Engine, settings: Settings) -> None:
    while True:
        try:
            await asyncio.to_thread(tend_outlooks, database)
            await asyncio.to_thread(announce_notices, database, settings)
        except OUTAGES:
            # The worker's heartbeat reports a lost database.
            pass
        except Exception:
            log.exception("The outlooks could not be checked")
        await asyncio.sleep(settings.tick_seconds)


def add_webhook_task(app: App, database: sa.Engine, settings: Settings) -> None:
    @app.task(name=WEBHOOK_TASK, retry=RetryStrategy(wait=2, retry_exceptions=OUTAGES))
    def webhook(**arguments: Any) -> None:
        deliver_notice(database, settings, **arguments)

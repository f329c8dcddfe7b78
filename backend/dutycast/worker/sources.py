"""A worker's share in sources: the task behind a check, and the tick that finds those due."""

import asyncio
import logging
from contextlib import suppress

import sqlalchemy as sa
from procrastinate import App, JobContext, RetryStrategy

from dutycast.jobs.queue import CHECK_TASK
from dutycast.jobs.tasks import OUTAGES
from dutycast.settings import Settings
from dutycast.workflows.sources.refresh import run_check, tend_sources

log = logging.getLogger(__name__)


def add_check_task(app: App, database: sa.Engine, settings: Settings) -> None:
    @app.task(name=CHECK_TASK, pass_context=True, retry=RetryStrategy(wait=2, retry_exceptions=OUTAGES))
    def check(context: JobContext, /, check_id: int) -> None:
        run_check(database, settings, context.should_abort, check_id)


async def keep_sources_current(database: sa.Engine, settings: Settings) -> None:
    while True:
        try:
            with suppress(*OUTAGES):
                await asyncio.to_thread(tend_sources, database)
        except Exception:
            log.exception("The sources that are due could not be started")
        await asyncio.sleep(settings.tick_seconds)

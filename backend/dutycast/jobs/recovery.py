"""Returning the jobs of dead workers to the queue."""

import asyncio
import logging
from contextlib import suppress

import sqlalchemy as sa
from procrastinate import App, exceptions, jobs

from dutycast.errors import InputError
from dutycast.settings import Settings
from dutycast.store.runs import runs

MOST_ATTEMPTS = 5

log = logging.getLogger(__name__)


async def keep_recovering(app: App, database: sa.Engine, settings: Settings) -> None:
    while True:
        await recover_jobs(app, database, settings.worker_timeout)
        await asyncio.sleep(settings.recovery_seconds)


async def recover_jobs(app: App, database: sa.Engine, timeout: float) -> None:
    for job in await app.job_manager.get_stalled_jobs(seconds_since_heartbeat=timeout):
        run_id = job.task_kwargs.get("run_id")
        facts = {"run_id": run_id, "task": job.task_name, "attempt": job.attempts + 1}
        log.warning("A job lost its worker", extra={"facts": facts})
        # Another worker may have recovered the job a moment ago.
        with suppress(exceptions.ConnectorException):
            if job.attempts + 1 < MOST_ATTEMPTS:
                await app.job_manager.retry_job(job)
                continue
            if isinstance(run_id, int):
                await asyncio.to_thread(_give_up, database, run_id)
            await app.job_manager.finish_job(job, jobs.Status.FAILED, delete_job=True)


def _give_up(database: sa.Engine, run_id: int) -> None:
    error = InputError(
        "worker_lost",
        f"The worker died {MOST_ATTEMPTS} times during this run, perhaps for lack of memory.",
        "Try again with fewer draws or a smaller model.",
    )
    with database.begin() as connection:
        runs.fail(connection, run_id, error)

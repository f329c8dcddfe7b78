"""Returning the jobs of dead workers to the queue."""

import asyncio
from contextlib import suppress

import sqlalchemy as sa
from procrastinate import App, exceptions, jobs

from dutycast.errors import InputError
from dutycast.store import runs

MOST_ATTEMPTS = 5


async def recover_jobs(app: App, database: sa.Engine, timeout: float) -> None:
    for job in await app.job_manager.get_stalled_jobs(seconds_since_heartbeat=timeout):
        # Another worker may have recovered the job a moment ago.
        with suppress(exceptions.ConnectorException):
            if job.attempts + 1 < MOST_ATTEMPTS:
                await app.job_manager.retry_job(job)
                continue
            if isinstance(run_id := job.task_kwargs.get("run_id"), int):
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

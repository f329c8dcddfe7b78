"""One worker process: runs and their parts, each in slots of their own, and the ticks beside them."""

import asyncio
import logging
import os
import signal
import sys
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, NoReturn

import sqlalchemy as sa
from procrastinate import App, JobContext, PsycopgConnector, RetryStrategy
from threadpoolctl import threadpool_limits

from dutycast import logs
from dutycast.engine.threads import thread_count
from dutycast.jobs import queue, tasks
from dutycast.jobs.recovery import keep_recovering
from dutycast.jobs.supervisor import ONE_BLAS_THREAD
from dutycast.settings import Settings
from dutycast.store import workers
from dutycast.store.postgres.database import connect, conninfo
from dutycast.store.postgres.schema import require_current
from dutycast.workflows.outlook_tick import tend_outlooks
from dutycast.workflows.sources.refresh import run_check, tend_sources
from dutycast.workflows.webhook import announce_notices, deliver_notice

RUN_SLOTS = 2
SOURCE_SLOTS = 2
NICENESS = 5
# A kernel that is being compiled cannot be interrupted. Its job is recovered instead.
SECONDS_TO_STOP = 3.0

log = logging.getLogger(__name__)


class Worker:
    def __init__(self, url: str, settings: Settings) -> None:
        self.stopping = threading.Event()
        self._settings = settings
        self._id = uuid.uuid4()
        self._database = connect(url)
        self._app = _build_app(url, self._database, settings)
        # One connection for life, so that no restart of the database goes unnoticed. A job whose end was not
        # recorded in the outage would otherwise stay with this worker for ever.
        self._lifeline = self._database.connect()
        self._ready = threading.Event()
        self._heartbeat = min(2.0, settings.worker_timeout / 4)

    async def work(self) -> None:
        """Returns when asked to stop, and raises when the database is lost."""
        slots = {
            queue.RUNS: RUN_SLOTS,
            queue.SOURCES: SOURCE_SLOTS,
            queue.WEBHOOKS: 1,
            queue.PARTS: thread_count(),
        }
        asyncio.get_running_loop().set_default_executor(ThreadPoolExecutor(sum(slots.values()) + 4))
        await asyncio.to_thread(self._check_in)
        threading.Thread(target=self._warm_up, daemon=True).start()
        async with self._app.open_async():
            announce = partial(announce_notices, settings=self._settings)
            ticks = (
                keep_recovering(self._app, self._database, self._settings),
                self._tick("The outlooks could not be checked", tend_outlooks, announce),
                self._tick("The sources that are due could not be started", tend_sources),
            )
            loops = [asyncio.create_task(tick) for tick in ticks]
            await self._watch(loops, until=self._ready)
            if not self.stopping.is_set():
                loops += [asyncio.create_task(self._serve(name, count)) for name, count in slots.items()]
                await self._watch(loops, until=self.stopping)
            for loop in loops:
                loop.cancel()
            with self._database.begin() as connection:
                workers.check_out(connection, self._id)
            await asyncio.wait(loops, timeout=SECONDS_TO_STOP)
            _exit(0)

    async def _watch(self, loops: list[asyncio.Task[None]], until: threading.Event) -> None:
        next_check_in = 0.0
        while not (until.is_set() or self.stopping.is_set()):
            if time.monotonic() >= next_check_in:
                await asyncio.to_thread(self._check_in)
                next_check_in = time.monotonic() + self._heartbeat
            ended, _ = await asyncio.wait(loops, timeout=0.1, return_when=asyncio.FIRST_COMPLETED)
            if ended:
                raise ConnectionError("The worker lost its hold on the queue.") from ended.pop().exception()

    async def _serve(self, name: str, slots: int) -> None:
        await self._app.run_worker_async(
            queues=[name],
            name=name,
            concurrency=slots,
            delete_jobs="always",
            install_signal_handlers=False,
            shutdown_graceful_timeout=0,
            # New jobs announce themselves. Recovered ones do not.
            fetch_job_polling_interval=min(1, self._settings.recovery_seconds),
            update_heartbeat_interval=self._heartbeat,
            stalled_worker_timeout=self._settings.worker_timeout,
        )

    async def _tick(self, failure: str, *steps: Callable[[sa.Engine], None]) -> None:
        while True:
            try:
                # The worker's heartbeat reports a lost database.
                with suppress(*tasks.OUTAGES):
                    for step in steps:
                        await asyncio.to_thread(step, self._database)
            except Exception:
                log.exception(failure)
            await asyncio.sleep(self._settings.tick_seconds)

    def _check_in(self) -> None:
        with self._lifeline.begin():
            require_current(self._lifeline)
            workers.check_in(self._lifeline, self._id, self._ready.is_set())
        if self._settings.heartbeat_file:
            self._settings.heartbeat_file.touch()

    def _warm_up(self) -> None:
        try:
            if self._settings.warm_up:
                from dutycast.workflows.demo import warm_up

                warm_up()
        except Exception:
            log.exception("The warm-up failed, so the first run will be slow")
        self._ready.set()


def _build_app(url: str, database: sa.Engine, settings: Settings) -> App:
    app = App(connector=PsycopgConnector(conninfo=conninfo(url), min_size=1, max_size=4))
    after_outage = RetryStrategy(wait=2, retry_exceptions=tasks.OUTAGES)

    @app.task(name=queue.RUN_TASK, pass_context=True, retry=after_outage)
    def run(context: JobContext, /, **arguments: Any) -> None:
        with _logged("run", arguments["run_id"]):
            tasks.run(database, context.should_abort, **arguments)
        tend_outlooks(database)

    @app.task(name=queue.PART_TASK, pass_context=True, retry=after_outage)
    def run_part(context: JobContext, /, **arguments: Any) -> None:
        with _logged("part", arguments["run_id"]):
            tasks.run_part(database, context.should_abort, **arguments)

    @app.task(name=queue.WEBHOOK_TASK, retry=after_outage)
    def webhook(**arguments: Any) -> None:
        deliver_notice(database, settings, **arguments)

    @app.task(name=queue.CHECK_TASK, pass_context=True, retry=after_outage)
    def check(context: JobContext, /, check_id: int) -> None:
        run_check(database, settings, context.should_abort, check_id)

    return app


@contextmanager
def _logged(task: str, run_id: int) -> Iterator[None]:
    began, before = time.perf_counter(), logs.run_id.set(run_id)
    try:
        log.info("Began a job", extra={"facts": {"task": task}})
        yield
        log.info(
            "Ended a job", extra={"facts": {"task": task, "seconds": round(time.perf_counter() - began, 3)}}
        )
    finally:
        logs.run_id.reset(before)


def run_worker(url: str, settings: Settings, *, supervised: bool = False) -> NoReturn:
    """A supervised worker also stops when its standard input closes, as it does if the supervisor dies."""
    logs.start_logging("worker", settings)
    # The variables reach libraries that load later, and threadpoolctl those already loaded.
    os.environ.update(ONE_BLAS_THREAD)
    threadpool_limits(1)
    if sys.platform != "win32":
        # Pages come before fits. Threads started from here on inherit it.
        os.nice(NICENESS)
    try:
        worker = Worker(url, settings)
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: worker.stopping.set())
        if supervised:
            threading.Thread(target=_follow_supervisor, args=[worker], daemon=True).start()
        # psycopg cannot use the default event loop of Windows.
        asyncio.SelectorEventLoop().run_until_complete(worker.work())
    except Exception as error:
        log.error("Stopping: %s", str(getattr(error, "orig", error)).partition("\n")[0])
    _exit(1)


def _follow_supervisor(worker: Worker) -> None:
    with suppress(OSError):
        os.read(sys.stdin.fileno(), 1)
    worker.stopping.set()
    time.sleep(SECONDS_TO_STOP + 1)
    _exit(1)


def _exit(status: int) -> NoReturn:
    """An ordinary exit would wait for every thread that is still inside a kernel."""
    logging.shutdown()
    os._exit(status)

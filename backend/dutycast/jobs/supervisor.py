"""Keeping a worker process, and the embedded database, alive."""

import logging
import os
import subprocess
import sys
import threading
import time
from typing import Self

import sqlalchemy as sa

from dutycast.store.postgres.embedded import EmbeddedPostgres
from dutycast.store.postgres.schema import require_current
from dutycast.store.workers import forget_workers

ONE_BLAS_THREAD = dict.fromkeys(
    ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
LONGEST_PAUSE = 30.0
SECONDS_BETWEEN_KNOCKS = 0.5

log = logging.getLogger(__name__)


class Supervisor:
    def __init__(self, url: str, database: sa.Engine, embedded: EmbeddedPostgres | None) -> None:
        self._url = url
        self._database = database
        self._embedded = embedded
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._supervise, name="supervisor")

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._thread.join()

    def _supervise(self) -> None:
        pause = 0.0
        while not self._stopping.wait(pause):
            began = time.monotonic()
            try:
                self._keep_one_worker()
            except Exception as error:
                log.error("The worker could not be started: %s", error)
            # A worker that cannot start is retried ever more slowly.
            pause = 0.0 if time.monotonic() - began > LONGEST_PAUSE else min(2 * pause + 0.25, LONGEST_PAUSE)

    def _keep_one_worker(self) -> None:
        if self._embedded is not None:
            if self._database_is_down():
                log.warning("The database stopped. Starting it again.")
                self._embedded.restart()
            # Nobody else works on the embedded database, so there is no heartbeat worth waiting for.
            with self._database.begin() as connection:
                forget_workers(connection)
        if not self._await_database():
            return
        worker = subprocess.Popen(
            [sys.executable, "-P", "-m", "dutycast.worker"],
            env={**os.environ, **ONE_BLAS_THREAD, "DUTYCAST_DATABASE_URL": self._url},
            stdin=subprocess.PIPE,
            start_new_session=True,
        )
        try:
            while not self._stopping.wait(0.25) and not self._database_is_down():
                if worker.poll() is not None:
                    log.warning("The worker exited with status %s. Starting another.", worker.returncode)
                    return
        finally:
            try:
                worker.communicate(timeout=4)
            except subprocess.TimeoutExpired:
                worker.kill()
                worker.wait()

    def _await_database(self) -> bool:
        """False if told to stop first. An outage of any length thus delays the next worker no further."""
        reported = False
        while not self._database_is_down():
            try:
                with self._database.connect() as connection:
                    require_current(connection)
                return True
            except sa.exc.OperationalError as error:
                if not reported:
                    log.warning("Waiting for the database: %s", str(error.orig).partition("\n")[0])
                reported = True
            if self._stopping.wait(SECONDS_BETWEEN_KNOCKS):
                break
        return False

    def _database_is_down(self) -> bool:
        return self._embedded is not None and self._embedded.process() is None

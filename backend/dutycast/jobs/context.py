"""What a run may ask for while it is on the queue."""

import time
from collections.abc import Callable, Sequence

import sqlalchemy as sa

from dutycast.errors import CancelledError
from dutycast.jobs.queue import enqueue_parts
from dutycast.records import Json
from dutycast.store.runs import parts, runs

SECONDS_BETWEEN_REPORTS = 0.2


class Suspended(BaseException):
    """The run waits for its parts. Not an Exception, so that no analysis mistakes it for a failed fit."""


class Interrupted(BaseException):
    """The worker is stopping, and the job goes back on the queue."""


class QueueContext:
    def __init__(self, database: sa.Engine, run_id: int, stopping: Callable[[], bool]) -> None:
        self._database = database
        self._run_id = run_id
        self._stopping = stopping
        self._next_report = 0.0
        self._message = ""
        self._early_reports = 10

    def progress(self, fraction: float, message: str) -> None:
        # A new message may head a long silent step, so a few of them may jump the throttle.
        early = message != self._message and self._early_reports > 0
        due = self._due()
        if due or early:
            self._early_reports -= not due
            self._message = message
            with self._database.begin() as connection:
                if not runs.report(connection, self._run_id, float(fraction), message):
                    raise CancelledError

    def check(self) -> None:
        if self._due():
            with self._database.connect() as connection:
                if not runs.is_unfinished(connection, self._run_id):
                    raise CancelledError

    def parts(self, stage: str, tasks: Sequence[Json], span: tuple[float, float]) -> list[Json]:
        with self._database.begin() as connection:
            if not runs.is_unfinished(connection, self._run_id, lock=True):
                raise CancelledError
            done, total = parts.count_parts(connection, self._run_id, stage)
            if total not in (0, len(tasks)):
                raise RuntimeError(f"Stage '{stage}' had {total} parts, and {len(tasks)} when replayed.")
            if done == len(tasks):
                return parts.outputs(connection, self._run_id, stage)
            if total == 0:
                parts.insert_parts(connection, self._run_id, stage, tasks)
                shared = {"run_id": self._run_id, "stage": stage, "span": list(span)}
                enqueue_parts(connection, [{**shared, "position": each} for each in range(len(tasks))])
                report_stage(connection, self._run_id, stage, span, 0, len(tasks))
        raise Suspended

    def _due(self) -> bool:
        if self._stopping():
            raise Interrupted
        if time.monotonic() < self._next_report:
            return False
        self._next_report = time.monotonic() + SECONDS_BETWEEN_REPORTS
        return True


def report_stage(
    connection: sa.Connection, run_id: int, stage: str, span: Sequence[float], done: int, total: int
) -> None:
    fraction = span[0] + (span[1] - span[0]) * done / total
    runs.report(connection, run_id, fraction, f"{stage[:1].upper()}{stage[1:]}: {done} of {total} parts done")

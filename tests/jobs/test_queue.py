import json
import signal
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
import sqlalchemy as sa

from benchmarks.support.server import clean_environment, eventually
from dutycast.analyses.registry import KINDS
from dutycast.errors import CancelledError
from dutycast.jobs import tasks
from dutycast.jobs.context import QueueContext
from dutycast.jobs.recovery import MOST_ATTEMPTS
from dutycast.series import Series
from dutycast.store.runs import runs
from dutycast.store.series.importing import import_series
from dutycast.store.workers import forget_workers
from dutycast.workflows.submit import submit_run
from tests.jobs.toy import TOY, ToyRequest


class Queue:
    def __init__(self, database, url, folder):
        self.database, self.url, self.folder = database, url, folder
        self.workers = []

    def start_worker(self):
        settings = {"DUTYCAST_DATABASE_URL": self.url, "DUTYCAST_THREADS": "2"}
        command, root = [sys.executable, "-m", "tests.jobs.toy"], Path(__file__).parents[2]
        self.workers.append(subprocess.Popen(command, cwd=root, env=clean_environment(**settings)))
        return self.workers[-1]

    def do(self, action, *arguments):
        with self.database.begin() as connection:
            return action(connection, *arguments)

    def sql(self, statement):
        return self.do(lambda connection: connection.scalar(sa.text(statement)))

    def submit(self, hold=(), **request):
        for number in hold:
            (self.folder / f"hold-{number}").touch()
        return self.do(submit_run, TOY, ToyRequest(folder=str(self.folder), **request))

    def starts(self, number):
        return len(list(self.folder.glob(f"began-{number}-*")))

    def finished(self, run_id):
        eventually(lambda: self.do(runs.get_run, run_id).finished_at)
        return self.do(runs.get_run, run_id)

    def result(self, run_id):
        return json.loads(self.do(runs.result_of, self.finished(run_id)))


@pytest.fixture
def queue(database, database_url, tmp_path, monkeypatch):
    monkeypatch.setitem(KINDS, TOY.name, TOY)
    made = Queue(database, database_url, tmp_path)
    yield made
    for worker in made.workers:
        worker.kill()
        worker.wait()


@pytest.mark.slow
def test_parts_fill_the_cores_but_hold_up_no_run_and_stop_when_cancelled(queue):
    queue.start_worker()
    slow = queue.submit(numbers=[2, 3, 5, 7], hold=[3, 5])
    eventually(lambda: queue.starts(3) and queue.starts(5))
    run = queue.do(runs.get_run, slow)
    assert (run.status, run.progress_message) == ("running", "Squares: 1 of 4 parts done")
    assert run.progress_fraction == pytest.approx(0.3)

    assert queue.finished(queue.submit()).status == "succeeded"

    queue.do(runs.cancel, slow)
    eventually(lambda: (queue.folder / "ended-3").exists() and (queue.folder / "ended-5").exists())
    eventually(lambda: queue.sql("SELECT count(*) = 0 FROM procrastinate_jobs WHERE queue_name = 'parts'"))
    assert (queue.finished(slow).status, queue.starts(7)) == ("cancelled", 0)

    error = queue.finished(queue.submit(numbers=[1], fault="input")).error
    assert (error["code"], error["series"], error["period"]) == ("odd", "duty", "2020-04")
    error = queue.finished(queue.submit(numbers=[1], fault="bug")).error
    assert error["code"] == "internal_error"
    assert "secret" not in str(error)


@pytest.mark.slow
def test_finished_parts_survive_a_stopped_and_a_killed_worker(queue):
    worker = queue.start_worker()
    run_id = queue.submit(numbers=[3, 2, 5], hold=[3])
    eventually(lambda: queue.sql("SELECT count(output) = 2 FROM run_parts") and queue.starts(3))
    worker.terminate()
    assert worker.wait() == 0

    queue.start_worker()
    eventually(lambda: queue.starts(3) == 2)
    queue.workers[-1].kill()
    queue.workers[-1].wait()
    queue.sql("UPDATE procrastinate_workers SET last_heartbeat = now() - interval '1 minute' RETURNING id")

    (queue.folder / "hold-3").unlink()
    queue.start_worker()
    assert queue.result(run_id)["fourth_powers"] == [81, 16, 625]
    assert [queue.starts(number) for number in (3, 2, 5)] == [3, 1, 1]
    assert queue.sql("SELECT count(*) FROM run_parts") == 0


@pytest.mark.slow
def test_a_job_that_keeps_killing_its_worker_fails_its_run(queue):
    run_id = queue.submit(numbers=[1], fault="death")
    for _ in range(MOST_ATTEMPTS):
        assert queue.start_worker().wait(300) == -signal.SIGKILL
        assert queue.do(runs.is_unfinished, run_id)
        queue.do(forget_workers)
    survivor = queue.start_worker()
    error = queue.finished(run_id).error
    assert (error["code"], "died 5 times" in error["message"]) == ("worker_lost", True)
    assert queue.result(queue.submit(numbers=[2]))["fourth_powers"] == [16]
    assert survivor.poll() is None


def test_a_run_and_its_job_are_stored_together_or_not_at_all(queue):
    counts = "SELECT ARRAY[(SELECT count(*) FROM runs), (SELECT count(*) FROM procrastinate_jobs)]"
    with queue.database.connect() as connection:
        submit_run(connection, TOY, ToyRequest())
        assert connection.scalar(sa.text(counts)) == [1, 1]
        connection.rollback()
    assert queue.sql(counts) == [0, 0]


def test_a_run_reads_the_vintage_that_it_was_submitted_with(queue):
    def store(value):
        values = pd.Series([value], index=pd.PeriodIndex(["2020-01"], freq="M"))
        queue.do(import_series, [Series("duty", values)], "file.csv")

    store(1.5)
    run_id = queue.submit(series=[{"name": "duty"}])
    store(2.5)
    tasks.run(queue.database, lambda: False, run_id)
    assert queue.result(run_id)["total"] == 1.5


def test_progress_is_throttled_and_notices_cancellation(queue, monkeypatch):
    monkeypatch.setattr("dutycast.jobs.context.SECONDS_BETWEEN_REPORTS", 3600)
    run_id = queue.submit()
    context = QueueContext(queue.database, run_id, lambda: False)
    context.progress(0.1, "Fitting")
    context.progress(0.2, "Fitting")
    assert queue.do(runs.get_run, run_id).progress_fraction == 0.1
    queue.do(runs.cancel, run_id)
    with pytest.raises(CancelledError):
        context.progress(0.3, "Simulating")

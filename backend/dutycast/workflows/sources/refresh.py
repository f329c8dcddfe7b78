"""Checking sources: when they fall due, on request, and again until a release appears."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

import sqlalchemy as sa

from dutycast.errors import InputError
from dutycast.jobs.context import Interrupted
from dutycast.jobs.queue import enqueue_check
from dutycast.jobs.tasks import OUTAGES
from dutycast.settings import Settings
from dutycast.sources.agencies import client_for
from dutycast.sources.client import FetchError
from dutycast.sources.schedule import Schedule
from dutycast.store.errors import NotFoundError
from dutycast.store.outlooks.notices import raise_notice
from dutycast.store.postgres.database import Row
from dutycast.store.sources import sources
from dutycast.workflows.sources.fetching import Fetched, choose, fetch
from dutycast.workflows.sources.intake import Finding, Seen, describe_hold, take_in
from dutycast.workflows.sources.source_definition import definition_of, what_it_reads

log = logging.getLogger(__name__)


def request_check(connection: sa.Connection, source_id: int, trigger: str = "manual") -> Row:
    """The check that is under way, or else a new one."""
    sources.get_source(connection, source_id, lock=True)
    if (check := sources.pending_check(connection, source_id)) is None:
        check = sources.insert_check(connection, source_id, trigger)
        enqueue_check(connection, check.id)
    return check


def tend_sources(database: sa.Engine) -> None:
    """Start a check of each source that is due. Times that were missed count as one."""
    with database.begin() as connection:
        now = sources.now(connection)
        for source in sources.claim_due(connection, now):
            due = source.due_at is not None and source.due_at <= now
            times = _open_wait(source, now) if due else {}
            sources.save_source(connection, source.id, recheck_at=None, **times)
            request_check(connection, source.id, "schedule" if due else "recheck")
        abandoned = sources.abandoned_checks(connection)
    for check in abandoned:
        _fail(
            database, check, InputError("worker_lost", "The worker died during this check.", "Refresh again.")
        )


def _open_wait(source: Row, now: datetime) -> dict[str, datetime | None]:
    schedule = Schedule.model_validate(source.schedule)
    until = now + timedelta(hours=schedule.wait_hours) if schedule.wait_hours else None
    return {"due_at": schedule.next_after(now), "waiting_until": until}


def run_check(database: sa.Engine, settings: Settings, stopping: Callable[[], bool], check_id: int) -> None:
    """Safe to repeat: the import and the check's outcome are stored together."""
    with database.connect() as connection:
        if (check := sources.find_pending(connection, check_id)) is None:
            return
    try:
        while not _try_check(database, settings, stopping, check):
            pass
    except Interrupted:
        with database.begin() as connection:
            enqueue_check(connection, check_id)
    except OUTAGES:
        raise
    except InputError as error:
        _fail(database, check, error)
    except Exception:
        log.exception("Check %s failed", check_id)
        remedy = f"Report it with the worker's log for check {check_id}."
        _fail(database, check, InputError("internal_error", "The check met a fault in dutycast.", remedy))


def _try_check(database: sa.Engine, settings: Settings, stopping: Callable[[], bool], check: Row) -> bool:
    """False if the source was edited meanwhile. No transaction is open during the download."""
    with database.connect() as connection:
        before = sources.get_source(connection, check.source_id)
    fetched = _fetch(before, settings, stopping)
    with database.begin() as connection:
        source = sources.get_source(connection, check.source_id, lock=True)
        if what_it_reads(source) != what_it_reads(before):
            return False
        if sources.find_pending(connection, check.id) is not None:
            _conclude(connection, source, check, take_in(connection, source, fetched))
    return True


def _fetch(source: Row, settings: Settings, stopping: Callable[[], bool]) -> Fetched:
    definition, seen = definition_of(source), Seen.model_validate(source.seen)
    fetched = fetch(definition, settings, client_for(settings, partial(_pause, stopping)), seen.files)
    # A folder's series may arrive in separate files.
    optional = set(seen.ends) if definition.location.kind == "folder" else set()
    return choose(fetched, definition.series, optional)


def _pause(stopping: Callable[[], bool], seconds: float) -> None:
    end = time.monotonic() + seconds
    while not stopping():
        if (left := end - time.monotonic()) <= 0:
            return
        time.sleep(min(left, 0.2))
    raise Interrupted


def _fail(database: sa.Engine, check: Row, error: InputError) -> None:
    message = str(error).replace("\0", "").encode(errors="replace").decode()
    # The source may have been deleted since.
    with suppress(NotFoundError), database.begin() as connection:
        source = sources.get_source(connection, check.source_id, lock=True)
        if sources.find_pending(connection, check.id) is not None:
            _conclude(connection, source, check, Finding("failed", message), error)


def _conclude(
    connection: sa.Connection, source: Row, check: Row, finding: Finding, error: InputError | None = None
) -> None:
    now = sources.now(connection)
    transient, leave_alone = (error.transient, error.wait) if isinstance(error, FetchError) else (False, 0)
    recheck_at = None if finding.released else _next_look(source, now, leave_alone)
    if finding.outcome in ("unchanged", "stale") and _is_overdue(source, now):
        message = (
            f"The release did not appear within {source.schedule['wait_hours']:g} hours. {finding.message}"
        )
        finding = replace(finding, outcome="late", message=message)
    sources.save_source(
        connection,
        source.id,
        recheck_at=recheck_at,
        waiting_until=source.waiting_until if recheck_at else None,
        last_success_at=source.last_success_at if error else now,
        failure=finding.message if finding.outcome in ("failed", "late") else None,
    )
    told = {"outcome": finding.outcome, "message": finding.message, "warnings": finding.warnings}
    sources.finish_check(connection, check, code=error.code if error else None, **told)

    def notify(kind: str, message: str, occasion: str, link: str = f"/sources/{source.id}") -> None:
        key = f"source {source.id} {kind} {occasion}"
        raise_notice(connection, kind, f"{source.name}: {message}", key=key, link=link)

    if error and not (transient and recheck_at):
        notify("refresh_failed", finding.message, f"{error.code} since {source.last_success_at}")
    if finding.outcome == "late":
        notify("release_late", finding.message, f"since {source.seen.get('released_at')}")
    for held in sources.held_imports_of(connection, source.id):
        notify("import_held", describe_hold(held), str(held.id), f"/series/{held.series_id}")


def _next_look(source: Row, now: datetime, leave_alone: float) -> datetime | None:
    """None once the wait is over, or if the next due time comes first."""
    if source.waiting_until is None or now >= source.waiting_until:
        return None
    planned = min(now + timedelta(minutes=source.schedule["recheck_minutes"]), source.waiting_until)
    look: datetime = max(planned, now + timedelta(seconds=leave_alone))
    return look if source.due_at is None or look < source.due_at else None


def _is_overdue(source: Row, now: datetime) -> bool:
    """A release that came early, by no more than the length of the wait, was the one expected."""
    if source.waiting_until is None or now < source.waiting_until:
        return False
    released_at = Seen.model_validate(source.seen).released_at
    earliest = source.waiting_until - 2 * timedelta(hours=source.schedule["wait_hours"])
    return released_at is None or bool(released_at < earliest)

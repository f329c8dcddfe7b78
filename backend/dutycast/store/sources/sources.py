"""Sources and their checks."""

from collections.abc import Collection
from datetime import datetime
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import insert

from dutycast.store.errors import ConflictError
from dutycast.store.postgres.database import Row, get_row, page
from dutycast.store.sources.freshness import HELD, NEXT_REFRESH
from dutycast.store.tables import held_imports, series
from dutycast.store.tables.source_tables import source_checks as checks
from dutycast.store.tables.source_tables import source_series, sources

# Of the checks that changed nothing. The others are kept for ever.
CHECKS_KEPT = 500

_PENDING = checks.c.finished_at.is_(None)
_CHECKING = sa.exists().where(checks.c.source_id == sources.c.id, _PENDING)
_SOURCES: sa.Select[Any] = sa.select(sources, NEXT_REFRESH, _CHECKING.label("checking"))
_jobs = sa.table("procrastinate_jobs", sa.column("args", sa.JSON), sa.column("status"))


def now(connection: sa.Connection) -> datetime:
    """The database's clock, on which all workers agree."""
    moment: datetime = connection.execute(sa.select(sa.func.clock_timestamp())).scalar_one()
    return moment


def list_sources(connection: sa.Connection, limit: int, offset: int) -> tuple[list[Row], int]:
    return page(connection, _SOURCES.order_by(sa.func.lower(sources.c.name), sources.c.id), limit, offset)


def get_source(connection: sa.Connection, source_id: int, *, lock: bool = False) -> Row:
    query = _SOURCES.where(sources.c.id == source_id)
    query = query.with_for_update(of=sources) if lock else query
    return get_row(connection, query, f"source {source_id}", "the list of sources")


def save_source(connection: sa.Connection, source_id: int | None, /, **values: Any) -> int:
    """Inserts a source, or changes the given columns of one."""
    write = sources.insert() if source_id is None else sources.update().where(sources.c.id == source_id)
    try:
        saved: int = connection.execute(write.values(values).returning(sources.c.id)).scalar_one()
    except sa.exc.IntegrityError:
        cause = f"Another source is named '{values['name']}'."
        raise ConflictError("duplicate_name", cause, "Choose another name.", field="name") from None
    return saved


def delete_source(connection: sa.Connection, source_id: int) -> None:
    """Its series stay."""
    get_source(connection, source_id, lock=True)
    connection.execute(sources.delete().where(sources.c.id == source_id))


def link_series(connection: sa.Connection, source_id: int, series_ids: Collection[int]) -> None:
    if series_ids:
        links = [{"source_id": source_id, "series_id": each} for each in series_ids]
        connection.execute(insert(source_series).on_conflict_do_nothing(), links)


def unlink_series(connection: sa.Connection, source_id: int) -> None:
    connection.execute(source_series.delete().where(source_series.c.source_id == source_id))


def stored_series(connection: sa.Connection, source_ids: Collection[int]) -> list[Row]:
    held = sa.exists().where(HELD).label("held")
    query = sa.select(source_series.c.source_id, *series.c["id", "name", "frequency"], held)
    live = source_series.c.source_id.in_(source_ids) & series.c.deleted_at.is_(None)
    return list(
        connection.execute(
            query.select_from(source_series.join(series)).where(live).order_by(series.c.name, series.c.id)
        )
    )


def held_imports_of(connection: sa.Connection, source_id: int) -> list[Row]:
    query = sa.select(*held_imports.c["id", "series_id", "reason"], series.c.name)
    joined = query.select_from(source_series.join(series).join(held_imports, HELD))
    return list(
        connection.execute(joined.where(source_series.c.source_id == source_id).order_by(series.c.name))
    )


def claim_due(connection: sa.Connection, moment: datetime) -> list[Row]:
    """Locks the sources that are due and idle. Those that another worker holds are left to it."""
    query = sa.select(sources).where(NEXT_REFRESH.element <= moment, ~_CHECKING).order_by(sources.c.id)
    return list(connection.execute(query.with_for_update(of=sources, skip_locked=True)))


def pending_check(connection: sa.Connection, source_id: int) -> Row | None:
    return connection.execute(checks.select().where(checks.c.source_id == source_id, _PENDING)).first()


def insert_check(connection: sa.Connection, source_id: int, trigger: str) -> Row:
    return connection.execute(
        checks.insert().values(source_id=source_id, trigger=trigger).returning(checks)
    ).one()


def find_pending(connection: sa.Connection, check_id: int) -> Row | None:
    return connection.execute(checks.select().where(checks.c.id == check_id, _PENDING)).first()


def abandoned_checks(connection: sa.Connection) -> list[Row]:
    """Unfinished checks on whose jobs the queue has given up."""
    live = sa.cast(_jobs.c.status, sa.Text).in_(["todo", "doing"])
    job = sa.exists().where(live, _jobs.c.args["check_id"].as_string() == sa.cast(checks.c.id, sa.Text))
    return list(connection.execute(checks.select().where(_PENDING, ~job)))


def finish_check(connection: sa.Connection, check: Row, **values: Any) -> None:
    done = {**values, "finished_at": sa.func.clock_timestamp()}
    connection.execute(checks.update().where(checks.c.id == check.id).values(done))
    quiet = (checks.c.source_id == check.source_id) & checks.c.outcome.in_(["unchanged", "stale", "failed"])
    old = sa.select(checks.c.id).where(quiet).order_by(checks.c.id.desc()).offset(CHECKS_KEPT)
    connection.execute(checks.delete().where(checks.c.id.in_(old)))


def list_checks(connection: sa.Connection, source_id: int, limit: int, offset: int) -> tuple[list[Row], int]:
    get_source(connection, source_id)
    query = checks.select().where(checks.c.source_id == source_id).order_by(checks.c.id.desc())
    return page(connection, query, limit, offset)


def last_checks(connection: sa.Connection, source_ids: Collection[int]) -> dict[int, Row]:
    """Each source's latest finished check."""
    latest = sa.select(sa.func.max(checks.c.id)).where(checks.c.source_id.in_(source_ids), ~_PENDING)
    query = checks.select().where(checks.c.id.in_(latest.group_by(checks.c.source_id)))
    return {row.source_id: row for row in connection.execute(query)}

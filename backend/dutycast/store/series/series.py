"""Reading series and their vintages."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

import pandas as pd
import sqlalchemy as sa

from dutycast.errors import InputError
from dutycast.periods import Frequency, frequency_of, parse_period
from dutycast.series import Series
from dutycast.store.errors import ConflictError, NotFoundError
from dutycast.store.postgres.database import Row, page
from dutycast.store.tables import imports, recipes, series, vintages

_count = sa.func.cardinality(vintages.c.periods)

# Every vintage of every series, without its values.
FACTS: sa.Select[Any] = sa.select(
    *series.c["id", "frequency", "deleted_at", "title_edited", "unit_edited", "scale", "estimated"],
    sa.exists().where(recipes.c.series_id == series.c.id).correlate(series).label("derived"),
    *vintages.c["name", "vintage", "title", "unit", "seasonally_adjusted", "simulated", "added", "revised"],
    vintages.c.periods[1].label("start"),
    vintages.c.periods[_count].label("end"),
    _count.label("length"),
    imports.c.filename,
    imports.c.created_at.label("imported_at"),
).select_from(series.join(vintages).join(imports))
VALUES = (vintages.c.periods, vintages.c.observations)
LATEST = FACTS.where(vintages.c.vintage == series.c.latest_vintage, series.c.deleted_at.is_(None))


def list_series(connection: sa.Connection, search: str, limit: int, offset: int) -> tuple[list[Row], int]:
    query = LATEST.order_by(sa.func.lower(series.c.name), series.c.id)
    if search:
        columns = (series.c.name, vintages.c.title)
        query = query.where(sa.or_(*(column.icontains(search, autoescape=True) for column in columns)))
    # Ids first: a row's first and last periods are slow to unpack, even for the rows that an offset skips.
    found, total = page(connection, query.with_only_columns(series.c.id), limit, offset)
    return list(connection.execute(query.where(series.c.id.in_([row.id for row in found])))), total


def get_series(connection: sa.Connection, series_id: int, as_of: datetime | None = None) -> Row:
    """The latest vintage with its values, or the one that was the latest at a time."""
    query = FACTS.add_columns(*VALUES).where(series.c.id == series_id).order_by(vintages.c.vintage.desc())
    if as_of is not None:
        query = query.where(imports.c.created_at <= as_of)
    if (row := connection.execute(query.limit(1)).first()) is not None:
        return row
    if history := list_vintages(connection, series_id):
        first = history[-1]
        raise NotFoundError(
            "no_vintage",
            f"'{first.name}' was first imported on {first.imported_at:%Y-%m-%d at %H:%M %Z}.",
            "Ask for a later time.",
            field="as_of",
            series=first.name,
        )
    raise NotFoundError("not_found", f"There is no series {series_id}.", "Look it up in the list of series.")


def get_live(connection: sa.Connection, series_id: int) -> Row:
    """The latest vintage of a series that can still be changed."""
    row = get_series(connection, series_id)
    if row.deleted_at is not None:
        raise ConflictError("deleted", f"'{row.name}' has been deleted.", "Import it again.", series=row.name)
    return row


def get_vintage(connection: sa.Connection, series_id: int, vintage: int) -> Row:
    query = FACTS.add_columns(*VALUES).where(series.c.id == series_id, vintages.c.vintage == vintage)
    if (row := connection.execute(query).first()) is None:
        cause = f"Series {series_id} has no vintage {vintage}."
        raise NotFoundError("no_vintage", cause, "Look it up among the series' vintages.", field="vintage")
    return row


def values_of(row: Row) -> dict[str, float]:
    return dict(zip(row.periods, row.observations, strict=True))


def revisions(connection: sa.Connection, row: Row) -> list[dict[str, Any]]:
    """The periods in which a vintage differs from the one before it."""
    if row.vintage == 1:
        return []
    before, after = values_of(get_vintage(connection, row.id, row.vintage - 1)), values_of(row)
    changed = (period for period in sorted(before | after) if before.get(period) != after.get(period))
    return [{"period": each, "before": before.get(each), "after": after.get(each)} for each in changed]


def list_vintages(connection: sa.Connection, series_id: int) -> list[Row]:
    return list(connection.execute(FACTS.where(series.c.id == series_id).order_by(vintages.c.vintage.desc())))


def latest_named(connection: sa.Connection, names: Sequence[str]) -> list[Row]:
    """The latest vintages, with values, of the series that bear these names at any frequency."""
    return list(connection.execute(LATEST.add_columns(*VALUES).where(series.c.name.in_(names))))


def choose_series(connection: sa.Connection, names: Sequence[str], period: str | None = None) -> list[Row]:
    """One series for each name, at the finest frequency that all share, or that of `period` if they share it.

    With none shared, each name gets its finest, and the run's kind says whether it can mix them.
    """
    found: dict[str, dict[Frequency, Row]] = {name: {} for name in names}
    for row in latest_named(connection, names):
        found[row.name][Frequency(row.frequency)] = row
    for name, options in found.items():
        if not options:
            raise InputError(
                "unknown_series",
                f"There is no series named '{name}'.",
                "Import it first, or check its spelling in the list of series.",
                field="series",
                series=name,
            )
    hinted = [frequency_of(parse_period(period))] if period else []
    preference = [*hinted, *sorted(Frequency, key=lambda frequency: -frequency.per_year)]
    shared = [each for each in preference if all(each in options for options in found.values())]
    return [
        next(options[each] for each in shared or preference if each in options) for options in found.values()
    ]


def as_series(row: Row) -> Series:
    index = pd.PeriodIndex([parse_period(period) for period in row.periods])
    values = pd.Series(row.observations, index=index, name=row.name, dtype=float)
    return Series(
        row.name, values, row.title, row.unit, row.seasonally_adjusted, row.simulated, row.estimated
    )

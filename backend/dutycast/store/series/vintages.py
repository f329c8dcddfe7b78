"""Writing a series' next vintage. Callers hold the import lock."""

from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal

import sqlalchemy as sa

from dutycast.errors import InputError
from dutycast.periods import Frequency
from dutycast.store import tables
from dutycast.store.errors import ConflictError
from dutycast.store.postgres.database import Row
from dutycast.store.series.jumps import Jump
from dutycast.store.series.series import latest_named, values_of

LONGEST_NAME = 200
MOST_PERIODS = 6000

Change = Literal["created", "updated", "unchanged", "held"]


@dataclass(frozen=True)
class Content:
    """What a vintage holds, with its values by period."""

    name: str
    frequency: Frequency
    values: dict[str, float]
    title: str = ""
    unit: str = ""
    seasonally_adjusted: bool | None = None
    simulated: bool = False


@dataclass(frozen=True)
class Merged:
    """A series as it stands after a change. If `held`, as it would stand, under its present vintage."""

    id: int | None
    name: str
    frequency: Frequency
    vintage: int
    title: str
    unit: str
    seasonally_adjusted: bool | None
    simulated: bool
    periods: list[str]
    observations: list[float]
    change: Change
    added: int
    revised: int
    updated_at: datetime | None
    jump: Jump | None = None
    refusal: str | None = None

    @property
    def start(self) -> str:
        return self.periods[0]

    @property
    def end(self) -> str:
        return self.periods[-1]

    @property
    def count(self) -> int:
        return len(self.periods)


def content_of(row: Row) -> Content:
    facts = (row.title, row.unit, row.seasonally_adjusted, row.simulated)
    return Content(row.name, Frequency(row.frequency), values_of(row), *facts)


def check_name(name: str) -> None:
    if not name.strip() or len(name) > LONGEST_NAME:
        cause = f"The name '{name[:40]}' does not have 1 to {LONGEST_NAME} characters."
        raise InputError("bad_name", cause, "Rename it.", field="name", series=name[:LONGEST_NAME])


def check_free(connection: sa.Connection, name: str, frequency: Frequency) -> None:
    check_name(name)
    if any(row.frequency == frequency for row in latest_named(connection, [name])):
        cause = f"A {frequency} series is already named '{name}'."
        raise ConflictError("name_taken", cause, "Choose another name.", field="name", series=name)


def compare(content: Content, old: Row | None) -> Merged:
    """What storing the content as the series' whole history would change."""
    if len(content.values) > MOST_PERIODS:
        cause = (
            f"'{content.name}' would have {len(content.values):,} periods, and the limit is {MOST_PERIODS:,}."
        )
        raise InputError("too_many_periods", cause, "Check its dates, or shorten it.", series=content.name)
    before = values_of(old) if old is not None and old.simulated == content.simulated else {}
    same = old is not None and content == content_of(old)
    periods = sorted(content.values)
    return Merged(
        id=old.id if old else None,
        name=content.name,
        frequency=content.frequency,
        vintage=(old.vintage if old else 0) + (not same),
        title=content.title,
        unit=content.unit,
        seasonally_adjusted=content.seasonally_adjusted,
        simulated=content.simulated,
        periods=periods,
        observations=[content.values[period] for period in periods],
        change="created" if old is None else "unchanged" if same else "updated",
        added=len(content.values.keys() - before.keys()),
        revised=sum(content.values.get(period) != value for period, value in before.items()),
        updated_at=old.imported_at if old else None,
    )


def record_import(connection: sa.Connection, filename: str) -> Row:
    insert = tables.imports.insert().values(filename=filename)
    return connection.execute(insert.returning(tables.imports)).one()


def save(connection: sa.Connection, merged: Merged, record: Row) -> Merged:
    series = tables.series
    write = series.insert() if merged.id is None else series.update().where(series.c.id == merged.id)
    identity = {"name": merged.name, "frequency": merged.frequency.value, "latest_vintage": merged.vintage}
    series_id = connection.execute(write.values(identity).returning(series.c.id)).scalar_one()
    content = {name: value for name, value in vars(merged).items() if name in tables.vintages.c}
    connection.execute(tables.vintages.insert().values(series_id=series_id, import_id=record.id, **content))
    return replace(merged, id=series_id, updated_at=record.created_at)

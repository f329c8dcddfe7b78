"""Merging what a file holds into the stored series."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Literal

import sqlalchemy as sa

from dutycast.errors import InputError
from dutycast.periods import Frequency, format_periods
from dutycast.series import Series
from dutycast.store import tables
from dutycast.store.database import Lock, Row, hold
from dutycast.store.series import latest_named

LONGEST_NAME = 200


@dataclass(frozen=True)
class Merged:
    """A series as it stands once the file's values are laid over its history."""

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
    change: Literal["created", "updated", "unchanged"]
    added: int
    revised: int
    updated_at: datetime | None

    @property
    def start(self) -> str:
        return self.periods[0]

    @property
    def end(self) -> str:
        return self.periods[-1]

    @property
    def count(self) -> int:
        return len(self.periods)


def preview_import(connection: sa.Connection, found: Sequence[Series]) -> list[Merged]:
    _check(found)
    stored = {(row.name, row.frequency): row for row in latest_named(connection, [new.name for new in found])}
    return [_merge(new, stored.get((new.name, new.frequency))) for new in found]


def import_series(connection: sa.Connection, found: Sequence[Series], filename: str) -> list[Merged]:
    """Add a vintage to each series that changes. Imports take turns, so none merges into a stale history."""
    hold(connection, Lock.IMPORT)
    merged = preview_import(connection, found)
    if all(each.change == "unchanged" for each in merged):
        return merged
    record = connection.execute(
        tables.imports.insert().values(filename=filename).returning(tables.imports)
    ).one()
    return [each if each.change == "unchanged" else _save(connection, each, record) for each in merged]


def _check(found: Sequence[Series]) -> None:
    seen = set()
    for new in found:
        if not 0 < len(new.name) <= LONGEST_NAME:
            cause = f"The name '{new.name[:40]}' does not have 1 to {LONGEST_NAME} characters."
            raise InputError("bad_name", cause, "Rename the column.", series=new.name[:LONGEST_NAME])
        if new.values.empty:
            cause = f"'{new.name}' has no values."
            raise InputError("empty_series", cause, "Remove the column.", series=new.name)
        if (new.name, new.frequency) in seen:
            cause = f"Two {new.frequency} series are named '{new.name}'."
            raise InputError("duplicate_name", cause, "Rename one of them.", series=new.name)
        seen.add((new.name, new.frequency))


def _merge(new: Series, old: Row | None) -> Merged:
    # Real and simulated values never share a history: the one starts afresh under the other's name.
    base = old if old is not None and old.simulated == new.simulated else None
    before = dict(zip(base.periods, base.observations, strict=True)) if base else {}
    after = before | dict(zip(format_periods(new.periods), map(float, new.values), strict=True))
    periods = sorted(after)
    known = (base.title, base.unit, base.seasonally_adjusted) if base else ("", "", None)
    title, unit = new.title or known[0], new.unit or known[1]
    adjusted = known[2] if new.seasonally_adjusted is None else new.seasonally_adjusted
    same = after == before and (title, unit, adjusted) == known
    return Merged(
        id=old.id if old else None,
        name=new.name,
        frequency=new.frequency,
        vintage=(old.vintage if old else 0) + (not same),
        title=title,
        unit=unit,
        seasonally_adjusted=adjusted,
        simulated=new.simulated,
        periods=periods,
        observations=[after[period] for period in periods],
        change="created" if old is None else "unchanged" if same else "updated",
        added=len(after) - len(before),
        revised=sum(after[period] != value for period, value in before.items()),
        updated_at=old.imported_at if old else None,
    )


def _save(connection: sa.Connection, merged: Merged, record: Row) -> Merged:
    series = tables.series
    write = series.insert() if merged.id is None else series.update().where(series.c.id == merged.id)
    identity = {"name": merged.name, "frequency": merged.frequency.value, "latest_vintage": merged.vintage}
    series_id = connection.execute(write.values(identity).returning(series.c.id)).scalar_one()
    content = {name: value for name, value in vars(merged).items() if name in tables.vintages.c}
    connection.execute(tables.vintages.insert().values(series_id=series_id, import_id=record.id, **content))
    return replace(merged, id=series_id, updated_at=record.created_at)

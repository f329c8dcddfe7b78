"""Storing what a source delivered, and saying what came of it."""

from dataclasses import dataclass, field, replace
from typing import Literal

import sqlalchemy as sa
from pydantic import AwareDatetime, BaseModel

from dutycast.jobs.fetching import Fetched, without_superseded
from dutycast.periods import format_periods
from dutycast.series import Series
from dutycast.store import sources
from dutycast.store.database import Lock, Row, hold
from dutycast.store.importing import Merged, import_series
from dutycast.store.series import latest_named

Outcome = Literal["pending", "updated", "unchanged", "stale", "held", "late", "failed"]
MOST_NAMED = 3


class Fed(BaseModel):
    name: str
    id: int
    end: str


class Seen(BaseModel):
    """A source's memory: its files' digests, the series that it has fed, and when one last grew."""

    files: dict[str, str] = {}
    series: dict[str, Fed] = {}
    released_at: AwareDatetime | None = None


@dataclass(frozen=True)
class Finding:
    """`released` means a period that the source had not delivered before. A revision alone is no release."""

    outcome: Outcome
    message: str
    warnings: list[str] = field(default_factory=list)
    released: bool = False


def take_in(connection: sa.Connection, source: Row, seen: Seen, fetched: Fetched) -> Finding:
    """Import each new file in turn, and bring `seen` up to date."""
    hold(connection, Lock.IMPORT)
    warnings = list(fetched.warnings)
    is_folder = source.location["kind"] == "folder"
    names = {row.id: row.name for row in sources.stored_series(connection, [source.id])}
    merged: list[Merged] = []
    released = False
    for delivery in fetched.deliveries if seen.files else without_superseded(fetched.deliveries):
        # A series holds one import at a time, and a folder's next file might displace it unseen.
        if is_folder and sources.held_imports_of(connection, source.id):
            warnings.append(f"'{delivery.filename}' waits until the held import is settled.")
            break
        current = {_key(each): (each.name, _as_now_named(each, seen, names)) for each in delivery.series}
        if not is_folder:
            behind, ahead = _against_stored(connection, [each for _, each in current.values()])
            if behind and not ahead:
                return Finding("stale", f"{next(iter(behind.values()))} Nothing was stored.", warnings)
            warnings += [f"{sentence} It was left out." for sentence in list(behind.values())[:MOST_NAMED]]
            current = {key: pair for key, pair in current.items() if _key(pair[1]) not in behind}
        # After an edit the source feeds only what it now delivers.
        if not seen.files:
            sources.unlink_series(connection, source.id)
        results = import_series(connection, [each for _, each in current.values()], delivery.filename)
        for (key, (name, each)), result in zip(current.items(), results, strict=True):
            assert result.id is not None
            end, before = _end(each), seen.series[key].end if key in seen.series else ""
            released |= end > before
            seen.series[key] = Fed(name=name, id=result.id, end=max(end, before))
        sources.link_series(connection, source.id, [each.id for each in results if each.id is not None])
        seen.files[delivery.filename] = delivery.digest
        merged += results
    if released:
        seen.released_at = sources.now(connection)
    sources.save_source(connection, source.id, seen=seen.model_dump(mode="json"))
    return Finding(*_verdict(connection, source, merged, seen), warnings, released)


def _key(series: Series) -> str:
    return f"{series.frequency} {series.name}"


def _end(series: Series) -> str:
    return format_periods(series.periods[-1:])[0]


def _as_now_named(series: Series, seen: Seen, names: dict[int, str]) -> Series:
    """A source follows a series that the user has renamed."""
    fed = seen.series.get(_key(series))
    return replace(series, name=names[fed.id]) if fed and fed.id in names else series


def _against_stored(connection: sa.Connection, found: list[Series]) -> tuple[dict[str, str], bool]:
    """The series that end before their stored history does, and whether any other goes beyond its own.

    A cache, or an API that lags its release, serves an earlier edition, which would undo the revisions since.
    """
    rows = latest_named(connection, [each.name for each in found])
    stored = {(row.name, row.frequency, row.simulated): row.end for row in rows}
    ends = [(each, stored.get((each.name, each.frequency, each.simulated), "")) for each in found]
    behind = {
        _key(each): f"The reply has '{each.name}' up to {_end(each)}, but it is stored up to {end}."
        for each, end in ends
        if _end(each) < end
    }
    return behind, any(_end(each) > end for each, end in ends)


def _verdict(connection: sa.Connection, source: Row, merged: list[Merged], seen: Seen) -> tuple[Outcome, str]:
    changes = [_change(each) for each in merged if each.change in ("created", "updated")]
    if holds := sources.held_imports_of(connection, source.id):
        return "held", _some([describe_hold(row) for row in holds] + changes)
    if changes:
        return "updated", _some(changes)
    if not seen.series:
        return "unchanged", "There is no data file yet."
    latest = max((each.end for each in seen.series.values()), key=_last_month)
    return "unchanged", f"The data still end in {latest}."


def _last_month(period: str) -> tuple[str, int]:
    year, _, part = period.partition("-")
    return year, 3 * int(part[1]) if part.startswith("Q") else int(part or 12)


def describe_hold(held: Row) -> str:
    return f"New values of '{held.name}' are held for confirmation. {held.reason}"


def _change(merged: Merged) -> str:
    counts = [
        f"{count} {what}" for count, what in ((merged.added, "new"), (merged.revised, "revised")) if count
    ]
    noun = "value" if merged.added + merged.revised == 1 else "values"
    what = f"{' and '.join(counts)} {noun}, to {merged.end}" if counts else "a new description"
    return f"'{merged.name}' has {what}."


def _some(sentences: list[str]) -> str:
    more = len(sentences) - MOST_NAMED
    return " ".join(sentences[:MOST_NAMED] + ([f"And {more} more."] if more > 0 else []))

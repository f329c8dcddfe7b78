"""Storing what a source delivered, and saying what came of it."""

from dataclasses import dataclass, field
from typing import Literal

import sqlalchemy as sa
from pydantic import AwareDatetime, BaseModel

from dutycast.periods import format_periods
from dutycast.series import Series
from dutycast.store.accounts import audit
from dutycast.store.postgres.database import Lock, Row, hold
from dutycast.store.series.importing import Merged, import_series
from dutycast.store.series.series import latest_named
from dutycast.store.sources import sources
from dutycast.workflows.sources.fetching import Fetched, without_superseded

Outcome = Literal["pending", "updated", "unchanged", "stale", "held", "late", "failed"]
MOST_NAMED = 3


class Seen(BaseModel):
    """A source's memory: its files' digests, each series' last period by frequency, and when one last grew."""

    files: dict[str, str] = {}
    ends: dict[str, dict[str, str]] = {}
    released_at: AwareDatetime | None = None

    def note(self, series: Series) -> bool:
        """Whether the series goes beyond what the source has delivered before."""
        ends = self.ends.setdefault(series.name, {})
        before = ends.get(series.frequency, "")
        ends[series.frequency] = max(before, _end(series))
        return _end(series) > before


@dataclass(frozen=True)
class Finding:
    """`released` means a period that the source had not delivered before. A revision alone is no release."""

    outcome: Outcome
    message: str
    warnings: list[str] = field(default_factory=list)
    released: bool = False


def take_in(connection: sa.Connection, source: Row, fetched: Fetched) -> Finding:
    """Import each new file in turn."""
    hold(connection, Lock.IMPORT)
    seen, warnings = Seen.model_validate(source.seen), list(fetched.warnings)
    is_folder = source.location["kind"] == "folder"
    merged: list[Merged] = []
    grown: list[Series] = []
    for delivery in fetched.deliveries if seen.files else without_superseded(fetched.deliveries):
        # A series holds one import at a time, and a folder's next file might displace it unseen.
        if is_folder and sources.held_imports_of(connection, source.id):
            warnings.append(f"'{delivery.filename}' waits until the held import is settled.")
            break
        behind, ahead = ({}, True) if is_folder else _against_stored(connection, delivery.series)
        if behind and not ahead:
            return Finding("stale", f"{next(iter(behind.values()))} Nothing was stored.", warnings)
        warnings += [f"{sentence} It was left out." for sentence in list(behind.values())[:MOST_NAMED]]
        current = [each for each in delivery.series if each not in behind]
        results = import_series(connection, current, delivery.filename)
        audit.record_import(connection, f"(source: {source.name})", delivery.filename, results)
        # After an edit the source feeds only what it now delivers.
        if not seen.files:
            sources.unlink_series(connection, source.id)
        sources.link_series(connection, source.id, [each.id for each in results if each.id is not None])
        seen.files[delivery.filename] = delivery.digest
        grown += filter(seen.note, current)
        merged += results
    if grown:
        seen.released_at = sources.now(connection)
    sources.save_source(connection, source.id, seen=seen.model_dump(mode="json"))
    return Finding(*_verdict(connection, source, merged, seen), warnings, released=bool(grown))


def _end(series: Series) -> str:
    return format_periods(series.periods[-1:])[0]


def _against_stored(connection: sa.Connection, found: list[Series]) -> tuple[dict[Series, str], bool]:
    """The series that end before their stored history does, and whether any other goes beyond its own.

    A cache, or an API that lags its release, serves an earlier edition, which would undo the revisions since.
    """
    rows = latest_named(connection, [each.name for each in found])
    stored = {(row.name, row.frequency, row.simulated): row.end for row in rows}
    ends = [(each, stored.get((each.name, each.frequency, each.simulated), "")) for each in found]
    behind = {
        each: f"The reply has '{each.name}' up to {_end(each)}, but it is stored up to {end}."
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
    if not seen.ends:
        return "unchanged", "There is no data file yet."
    latest = max((end for ends in seen.ends.values() for end in ends.values()), key=_last_month)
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

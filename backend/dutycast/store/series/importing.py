"""Merging what a file holds into the stored series."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

import sqlalchemy as sa

from dutycast.errors import InputError
from dutycast.periods import Frequency, format_periods
from dutycast.series import Series
from dutycast.store import tables
from dutycast.store.errors import ConflictError
from dutycast.store.postgres.database import Lock, Row, hold
from dutycast.store.series import held
from dutycast.store.series.derived import update_derived
from dutycast.store.series.jumps import find_jump
from dutycast.store.series.series import latest_named, values_of
from dutycast.store.series.vintages import (
    Content,
    Merged,
    check_name,
    compare,
    content_of,
    record_import,
    save,
)

__all__ = ["Confirmation", "Merged", "confirm_held", "import_series", "preview_import", "reject_held"]

# What to do with the rest of the history when a jump is accepted: bring it to the file's units, or leave it.
Confirmation = Literal["rescale", "keep"]
Confirmations = Mapping[tuple[str, Frequency], Confirmation]


def preview_import(
    connection: sa.Connection, found: Sequence[Series], *, confirmed: Confirmations | None = None
) -> list[Merged]:
    return _plan(connection, _contents(found), confirmed or {})


def import_series(
    connection: sa.Connection,
    found: Sequence[Series],
    filename: str,
    *,
    confirmed: Confirmations | None = None,
    attended: bool = False,
) -> list[Merged]:
    """Add a vintage to each series that changes, and to those derived from it. Returns one item per series found.

    A series with a jump is `held` unless `confirmed`, by name and frequency. Values that a person has settled
    count as `unchanged`, unless the import is `attended`, when they are held again.
    """
    # Imports take turns, so that none merges into a stale history.
    hold(connection, Lock.IMPORT)
    contents = _contents(found)
    plan = _plan(connection, contents, confirmed or {})
    for position, (new, merged) in enumerate(zip(contents, plan, strict=True)):
        if merged.refusal:
            remedy = "Leave it out, or give it another name."
            raise ConflictError("derived_series", merged.refusal, remedy, series=new.name)
        if merged.change != "held" or merged.id is None or merged.jump is None:
            continue
        if attended or not held.was_settled(connection, merged.id, new):
            held.put_on_hold(connection, merged.id, new, merged.jump, filename)
        else:
            (old,) = (row for row in latest_named(connection, [new.name]) if row.id == merged.id)
            plan[position] = compare(content_of(old), old)
    return _apply(connection, plan, filename, confirmed or {})


def confirm_held(connection: sa.Connection, held_id: int, history: Confirmation) -> Merged:
    hold(connection, Lock.IMPORT)
    row = held.get_waiting(connection, held_id)
    new = content_of(row)
    confirmed = {(new.name, new.frequency): history}
    held.close(connection, [row.series_id], "confirmed")
    return _apply(connection, _plan(connection, [new], confirmed), row.filename, confirmed)[0]


def reject_held(connection: sa.Connection, held_id: int) -> None:
    hold(connection, Lock.IMPORT)
    row = held.get_waiting(connection, held_id)
    held.close(connection, [row.series_id], "rejected")
    update_derived(connection, [row.series_id], record_import(connection, "Derived"))


def _contents(found: Sequence[Series]) -> list[Content]:
    contents: dict[tuple[str, Frequency], Content] = {}
    for new in found:
        check_name(new.name)
        if new.values.empty:
            cause = f"'{new.name}' has no values."
            raise InputError("empty_series", cause, "Remove the column.", series=new.name)
        if (new.name, new.frequency) in contents:
            cause = f"Two {new.frequency} series are named '{new.name}'."
            raise InputError("duplicate_name", cause, "Rename one of them.", series=new.name)
        values = dict(zip(format_periods(new.periods), new.values.astype(float).tolist(), strict=True))
        facts = (new.title, new.unit, new.seasonally_adjusted, new.simulated)
        contents[new.name, new.frequency] = Content(new.name, new.frequency, values, *facts)
    return list(contents.values())


def _plan(connection: sa.Connection, contents: Sequence[Content], confirmed: Confirmations) -> list[Merged]:
    rows = latest_named(connection, [new.name for new in contents])
    stored = {(row.name, row.frequency): row for row in rows}
    keys = [(new.name, new.frequency) for new in contents]
    return [_merge(new, stored.get(key), confirmed.get(key)) for new, key in zip(contents, keys, strict=True)]


def _merge(new: Content, old: Row | None, confirmation: Confirmation | None) -> Merged:
    if old is not None and old.derived:
        cause = f"'{new.name}' is derived from other series, so a file cannot change it."
        return replace(compare(content_of(old), old), refusal=cause)
    # Real and simulated values never share a history: the one starts afresh under the other's name.
    if old is None or old.simulated != new.simulated:
        return compare(new, old)
    before = values_of(old)
    adjusted = old.seasonally_adjusted if new.seasonally_adjusted is None else new.seasonally_adjusted
    laid = replace(
        new,
        values=before | new.values,
        title=old.title if old.title_edited else new.title or old.title,
        unit=old.unit if old.unit_edited else new.unit or old.unit,
        seasonally_adjusted=adjusted,
    )
    jump = find_jump(before, new.values, laid.unit)
    if jump is not None and confirmation is None:
        return replace(compare(laid, old), change="held", vintage=old.vintage, jump=jump)
    if jump is not None and confirmation == "rescale":
        # The stored unit no longer describes the values, even if the file gives none.
        laid = replace(laid, values=jump.rescale(laid.values), unit=new.unit)
        if not all(map(math.isfinite, laid.values.values())):
            cause = f"'{new.name}' would be too large to hold once rescaled."
            raise InputError("not_a_number", cause, "Check the file's values.", series=new.name)
    return replace(compare(laid, old), jump=jump)


def _apply(
    connection: sa.Connection, plan: list[Merged], filename: str, confirmed: Confirmations
) -> list[Merged]:
    writes = ("created", "updated")
    if not any(each.change in writes for each in plan):
        return plan
    record = record_import(connection, filename)
    plan = [save(connection, each, record) if each.change in writes else each for each in plan]
    updated = {each.id: each for each in plan if each.change == "updated" and each.id is not None}
    for series_id, each in updated.items():
        if each.jump and confirmed.get((each.name, each.frequency)) == "rescale":
            change = tables.series.update().where(tables.series.c.id == series_id)
            connection.execute(
                change.values(scale=tables.series.c.scale * each.jump.factor, unit_edited=False)
            )
    # What was held was judged against values that have now changed.
    held.close(connection, list(updated), "superseded")
    update_derived(connection, updated, record)
    return plan

"""Renaming, describing and deleting series. No stored vintage changes, so no run does."""

from dataclasses import replace

import sqlalchemy as sa

from dutycast.store.errors import ConflictError
from dutycast.store.made import link_to
from dutycast.store.outlooks.notices import dismiss_linked
from dutycast.store.postgres.database import Lock, Row, hold
from dutycast.store.series import held
from dutycast.store.series.derived import made_from, recipe_of, update_derived
from dutycast.store.series.recipes import MADE
from dutycast.store.series.series import get_live
from dutycast.store.series.vintages import check_free, compare, content_of, record_import, save
from dutycast.store.tables import series
from dutycast.store.tables.outlook_tables import outlooks
from dutycast.store.tables.source_tables import source_series, sources


def edit_series(
    connection: sa.Connection,
    series_id: int,
    *,
    name: str | None = None,
    title: str | None = None,
    unit: str | None = None,
) -> None:
    """Add a vintage with the same values. A title or unit that is emptied follows the files again."""
    hold(connection, Lock.IMPORT)
    old = get_live(connection, series_id)
    new = replace(
        content_of(old),
        name=old.name if name is None else name,
        title=old.title if title is None else title,
        unit=old.unit if unit is None else unit,
    )
    merged = compare(new, old)
    if merged.change == "unchanged":
        return
    if new.name != old.name:
        check_free(connection, new.name, new.frequency)
        _check_name_unused(connection, old)
        _check_not_in_a_request(connection, old)
    record = record_import(connection, "Edited")
    save(connection, merged, record)
    edited = {
        "title_edited": old.title_edited if new.title == old.title else bool(new.title),
        "unit_edited": old.unit_edited if new.unit == old.unit else bool(new.unit),
    }
    connection.execute(series.update().where(series.c.id == series_id).values(edited))
    if new.unit != old.unit:
        update_derived(connection, [series_id], record)


def delete_series(connection: sa.Connection, series_id: int) -> None:
    """Take the series out of lists and free its name. Its vintages stay, for whatever pins them."""
    hold(connection, Lock.IMPORT)
    row = get_live(connection, series_id)
    if users := made_from(connection, series_id):
        cause = f"'{users[0].name}' is derived from '{row.name}'."
        raise ConflictError("in_use", cause, "Delete the derived series first.", series=row.name)
    _check_name_unused(connection, row)
    held.close(connection, [series_id], "superseded")
    if row.estimated:
        dismiss_linked(connection, link_to(series_id))
    connection.execute(series.update().where(series.c.id == series_id).values(deleted_at=sa.func.now()))


def _check_not_in_a_request(connection: sa.Connection, row: Row) -> None:
    for user in made_from(connection, row.id):
        if (recipe := recipe_of(connection, user.id)) and recipe.kind == MADE:
            cause = f"The run that makes '{user.name}' uses '{row.name}' by that name."
            raise ConflictError("in_use", cause, "Change its title instead.", series=row.name)


def _check_name_unused(connection: sa.Connection, row: Row) -> None:
    """Outlooks and sources know a series by its name: the one would fail, and the other bring it back."""
    users = {
        "outlook": sa.select(outlooks.c.name).where(outlooks.c.series_names.contains([row.name])),
        "source": sa.select(sources.c.name).join(source_series).where(source_series.c.series_id == row.id),
    }
    for kind, query in users.items():
        if (name := connection.scalar(query.limit(1))) is not None:
            cause = f"The {kind} '{name}' uses '{row.name}' by that name."
            raise ConflictError("in_use", cause, f"Change or delete the {kind} first.", series=row.name)

"""Derived series: stored recipes, kept in step with their inputs.

A recipe never changes and names only series that already exist. So there are no cycles, and ids give an
order in which every input comes before what is made from it.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import sqlalchemy as sa

from dutycast.errors import InputError
from dutycast.store.postgres.database import Lock, Row, hold
from dutycast.store.series.recipes import IMMEDIATE, Recipe
from dutycast.store.series.series import LATEST, get_live
from dutycast.store.series.vintages import check_free, compare, content_of, record_import, save
from dutycast.store.tables import held_imports, recipes, series

_LIVE = sa.select(recipes).join(series).where(series.c.deleted_at.is_(None)).order_by(recipes.c.series_id)


def derive_series(connection: sa.Connection, name: str, title: str, recipe: Recipe) -> int:
    hold(connection, Lock.IMPORT)
    if len(set(recipe.inputs)) < len(recipe.inputs):
        raise InputError("bad_recipe", "A series is named twice.", "Choose each once.", field="inputs")
    inputs = [get_live(connection, each) for each in recipe.inputs]
    content = recipe.compute([content_of(row) for row in inputs])
    check_free(connection, name, content.frequency)
    first = compare(replace(content, name=name, title=title), None)
    series_id = save(connection, first, record_import(connection, "Derived")).id
    assert series_id is not None
    if any(row.estimated for row in inputs):
        connection.execute(series.update().where(series.c.id == series_id).values(estimated=True))
    settings = recipe.model_dump(exclude={"kind", "inputs"})
    connection.execute(
        recipes.insert().values(
            series_id=series_id,
            kind=recipe.kind,
            inputs=recipe.inputs,
            settings=settings,
            scales=[row.scale for row in inputs],
        )
    )
    return series_id


def recipe_of(connection: sa.Connection, series_id: int) -> Row | None:
    return connection.execute(recipes.select().where(recipes.c.series_id == series_id)).first()


def made_from(connection: sa.Connection, series_id: int) -> list[Row]:
    """The series that have this one as an input."""
    users = sa.select(recipes.c.series_id).where(recipes.c.inputs.contains([series_id]))
    return list(connection.execute(LATEST.where(series.c.id.in_(users)).order_by(series.c.id)))


def update_derived(connection: sa.Connection, changed_ids: Iterable[int], record: Row) -> None:
    """Recompute all that depends on the changed series. A recipe that fails keeps its vintage and says why."""
    changed = set(changed_ids)
    for stored in connection.execute(_LIVE.where(recipes.c.kind.in_(IMMEDIATE))).all():
        if changed.isdisjoint(stored.inputs):
            continue
        problem = None
        try:
            _recompute(connection, stored, record)
        except InputError as error:
            problem = str(error)
        changed.add(stored.series_id)
        connection.execute(
            recipes.update().where(recipes.c.series_id == stored.series_id).values(problem=problem)
        )


def _recompute(connection: sa.Connection, stored: Row, record: Row) -> None:
    inputs = [get_live(connection, each) for each in stored.inputs]
    # While one part has moved to new units and another has not yet, their sum would be in neither.
    waiting = sa.select(held_imports.c.series_id).where(held_imports.c.status == "waiting")
    stale = sa.select(recipes.c.series_id).where(recipes.c.problem.is_not(None))
    unsettled = set(connection.scalars(waiting.union(stale)))
    for row in inputs:
        if row.id in unsettled:
            raise InputError("input_unsettled", f"'{row.name}' is not up to date.", "See its page.")
    recipe = IMMEDIATE[stored.kind](kind=stored.kind, inputs=stored.inputs, **stored.settings)
    content = recipe.compute([content_of(row) for row in inputs])
    scale = _scale(stored, inputs)
    old = get_live(connection, stored.series_id)
    unit = old.unit if old.unit_edited and scale == old.scale else content.unit
    merged = compare(replace(content, name=old.name, title=old.title, unit=unit), old)
    if merged.change != "unchanged":
        save(connection, merged, record)
    if scale != old.scale:
        connection.execute(
            series.update().where(series.c.id == old.id).values(scale=scale, unit_edited=False)
        )


def _scale(stored: Row, inputs: Sequence[Row]) -> float:
    """How far rescaled inputs have rescaled the result. A splice takes after its last input, the new index."""
    factors: list[float] = [row.scale / first for row, first in zip(inputs, stored.scales, strict=True)]
    apart = not math.isclose(min(factors), max(factors), rel_tol=0.01)
    if stored.kind == "sum" and apart and not all(row.unit for row in inputs):
        cause = "Its series have not all been rescaled alike, so their units may differ."
        raise InputError(
            "mixed_units", cause, "Import the others in the new units, or give them all the same unit."
        )
    return factors[-1]

"""Series made by a run: recipes that a worker follows with a new run whenever their inputs change.

Like any recipe, one never changes and names only older series, so there are no cycles. Whoever changes a
recipe's state holds the import lock.
"""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

import sqlalchemy as sa

from dutycast.errors import InputError
from dutycast.store.errors import ConflictError
from dutycast.store.outlooks.outlook_data import ingredients_of
from dutycast.store.postgres.database import Lock, Row, hold
from dutycast.store.runs import runs
from dutycast.store.runs.outputs import outputs_of
from dutycast.store.series.derived import recipe_of, update_derived
from dutycast.store.series.recipes import MADE, RunOutput
from dutycast.store.series.series import LATEST, get_live
from dutycast.store.series.vintages import check_free, compare, content_of, record_import, save
from dutycast.store.tables import recipes, series

_input = series.alias("input")
_VINTAGES_NOW = sa.func.array(
    sa.select(_input.c.latest_vintage)
    .where(_input.c.id == sa.any_(recipes.c.inputs))
    .order_by(_input.c.id)
    .correlate(recipes)
    .scalar_subquery()
)
_LIVE = (
    sa.select(recipes, series.c.name, _VINTAGES_NOW.label("vintages_now"))
    .select_from(recipes.join(series))
    .where(recipes.c.kind == MADE, series.c.deleted_at.is_(None))
    .order_by(recipes.c.series_id)
)
_BEHIND = _LIVE.where(
    recipes.c.next_run_id.is_not(None) | recipes.c.vintages_seen.is_distinct_from(_VINTAGES_NOW)
)


def link_to(series_id: int) -> str:
    return f"/series/{series_id}"


def save_output(connection: sa.Connection, name: str, title: str, choice: RunOutput) -> int:
    """The run's own values become vintage 1. If its data are no longer the latest, the next tick follows them."""
    hold(connection, Lock.IMPORT)
    run = runs.get_run(connection, choice.run_id)
    output = output_named(connection, run, choice.output)
    pinned = runs.inputs_of(connection, [run.id])
    inputs = [get_live(connection, row.id) for row in pinned]
    for then, now in zip(pinned, inputs, strict=True):
        if then.name != now.name:
            cause = f"'{then.name}' has been renamed '{now.name}' since run {run.id}."
            raise ConflictError("renamed", cause, "Run it again, and save from the new run.", series=now.name)
    content = replace(content_of(output), name=name, title=title or output.title)
    check_free(connection, name, content.frequency)
    series_id = save(connection, compare(content, None), record_import(connection, f"Run {run.id}")).id
    assert series_id is not None
    connection.execute(series.update().where(series.c.id == series_id).values(estimated=True))
    connection.execute(
        recipes.insert().values(
            series_id=series_id,
            kind=MADE,
            settings={"kind": run.kind, "output": choice.output, "request": _open_ended(run, pinned)},
            inputs=[row.id for row in inputs],
            scales=[row.scale for row in inputs],
            run_id=run.id,
            vintages_seen=[row.vintage for row in sorted(pinned, key=lambda row: row.id)],
        )
    )
    return series_id


def output_named(connection: sa.Connection, run: Row, name: str) -> Row:
    outputs = outputs_of(connection, run.id)
    if name in outputs:
        return outputs[name]
    # An unfinished or failed run has a better reason.
    runs.result_of(connection, run)
    remedy = f"It made: {', '.join(outputs)}." if outputs else "Choose a run that makes series."
    raise InputError("unknown_output", f"Run {run.id} made no series '{name}'.", remedy, field="output")


def saved_from(connection: sa.Connection, run_id: int) -> list[Row]:
    """The recipes whose latest values come from this run."""
    return list(connection.execute(_LIVE.where(recipes.c.run_id == run_id)))


def behind(connection: sa.Connection) -> list[Row]:
    """The recipes whose inputs have changed or whose run is under way, each after those that it depends on."""
    return list(connection.execute(_BEHIND))


def any_behind(connection: sa.Connection, series_ids: Collection[int]) -> bool:
    """Whether any of these series, or anything that they come from, has yet to be made again."""
    ingredients = set().union(*ingredients_of(connection, series_ids).values())
    return connection.execute(_BEHIND.where(recipes.c.series_id.in_(ingredients))).first() is not None


def awaits_making(connection: sa.Connection, names: Collection[str]) -> bool:
    """As `any_behind`, by name. The answer holds until the transaction ends."""
    named = connection.execute(LATEST.where(series.c.name.in_(names), series.c.estimated)).all()
    if not named:
        return False
    hold(connection, Lock.IMPORT)
    return any_behind(connection, [row.id for row in named])


def update(connection: sa.Connection, series_id: int, **values: Any) -> None:
    connection.execute(recipes.update().where(recipes.c.series_id == series_id).values(values))


def take_output(connection: sa.Connection, recipe: Row, run: Row) -> None:
    """The output replaces the whole history, with no check for jumps: estimating again revises all of it."""
    old = get_live(connection, recipe.series_id)
    output = output_named(connection, run, recipe.settings["output"])
    unit = old.unit if old.unit_edited else output.unit
    merged = compare(replace(content_of(output), name=old.name, title=old.title, unit=unit), old)
    record = record_import(connection, f"Run {run.id}")
    if merged.change != "unchanged":
        save(connection, merged, record)
    update(connection, old.id, run_id=run.id, next_run_id=None, problem=None)
    update_derived(connection, [old.id], record)


def record_problem(connection: sa.Connection, series_id: int, problem: str) -> None:
    update(connection, series_id, next_run_id=None, problem=problem)
    update_derived(connection, [series_id], record_import(connection, "Derived"))


def ask_again(connection: sa.Connection, series_id: int) -> None:
    """Make the series due, unless a run for it is already under way."""
    hold(connection, Lock.IMPORT)
    row, recipe = get_live(connection, series_id), recipe_of(connection, series_id)
    if recipe is None or recipe.kind != MADE:
        cause = f"'{row.name}' is not made by a run."
        raise ConflictError("not_made", cause, "Import new values for it or its inputs.", series=row.name)
    if recipe.next_run_id is None:
        update(connection, series_id, vintages_seen=None)


def _open_ended(run: Row, pinned: list[Row]) -> dict[str, Any]:
    """The request as submitted, without a last period that was only the edge of its data."""
    request: dict[str, Any] = run.submitted_request
    at_edge = request["end"] and any(request["end"] >= row.end for row in pinned)
    return {**request, "end": None} if at_edge else request

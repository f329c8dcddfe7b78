"""How the series behind outlooks stand. A derived series stands as its ingredients do."""

from collections.abc import Collection
from datetime import timedelta

import sqlalchemy as sa

from dutycast.store.postgres.database import Row
from dutycast.store.series.series import LATEST
from dutycast.store.sources.freshness import sources_of_series
from dutycast.store.tables import held_imports, imports, recipes, series
from dutycast.store.tables.source_tables import source_checks, source_series, sources


def latest_series(connection: sa.Connection, series_ids: Collection[int]) -> dict[int, Row]:
    """Without those that were deleted. `problem` says why a series is not taking new data."""
    held = sa.exists().where(held_imports.c.series_id == series.c.id, held_imports.c.status == "waiting")
    recipe = sa.select(recipes.c.problem).where(recipes.c.series_id == series.c.id).correlate(series)
    problem = sa.case(
        (held.correlate(series), "An import is held for confirmation."), else_=recipe.scalar_subquery()
    )
    query = LATEST.add_columns(problem.label("problem")).where(series.c.id.in_(series_ids))
    return {row.id: row for row in connection.execute(query)}


def sources_behind(connection: sa.Connection, series_ids: Collection[int]) -> dict[int, list[Row]]:
    """Each series' sources once, as `sources_of_series` gives them."""
    ingredients = ingredients_of(connection, series_ids)
    feeds = sources_of_series(connection, set().union(*ingredients.values()))
    return {
        series_id: list({feed.source_id: feed for feed in feeds if feed.series_id in behind}.values())
        for series_id, behind in ingredients.items()
    }


def awaits_sources(connection: sa.Connection, names: Collection[str], longest: timedelta) -> bool:
    """Whether a source of these series is due or being checked, and their newest vintage can wait for it."""
    named, now = LATEST.where(series.c.name.in_(names)), sa.func.clock_timestamp()
    behind = ingredients_of(connection, [row.id for row in connection.execute(named)])
    checking = sa.select(source_checks.c.source_id).where(source_checks.c.finished_at.is_(None))
    busy = (
        sa.select(sources.c.id)
        .join(source_series)
        .where(source_series.c.series_id.in_(set().union(*behind.values())))
        .where((sources.c.due_at <= now) | sources.c.id.in_(checking))
    )
    fresh = named.where(imports.c.created_at > now - longest)
    return bool(connection.scalar(sa.select(busy.exists() & fresh.exists())))


def ingredients_of(connection: sa.Connection, series_ids: Collection[int]) -> dict[int, set[int]]:
    """Each series with all that it is derived from. A recipe names only older series, so there is no cycle."""
    inputs = {recipe.series_id: recipe.inputs for recipe in connection.execute(recipes.select())}

    def behind(series_id: int) -> set[int]:
        return {series_id}.union(*map(behind, inputs.get(series_id, ())))

    return {series_id: behind(series_id) for series_id in series_ids}

"""Spelling out, in a backtest's request, the stored recipes of the series that runs made."""

import sqlalchemy as sa

from dutycast.analyses.backtest.rebuilding import panel_for
from dutycast.analyses.backtest.request import BacktestRequest, SeriesRecipe
from dutycast.errors import InputError
from dutycast.periods import format_period
from dutycast.store.postgres.database import Row
from dutycast.store.series.derived import recipe_of
from dutycast.store.series.recipes import MADE
from dutycast.store.series.series import as_series, choose_series, get_live


def spell_out(connection: sa.Connection, request: BacktestRequest) -> tuple[BacktestRequest, list[Row]]:
    """The request in full, and the vintages to pin: those of the series that it names, and of their inputs."""
    rows = choose_series(connection, request.series_names(), request.start or request.end)
    named = {row.name: row for row in rows}
    found = []
    # The list grows as inputs are met, since they may have been made too.
    for row in rows:
        stored = recipe_of(connection, row.id) if row.estimated else None
        if stored is None or stored.kind != MADE:
            continue
        found.append(SeriesRecipe(name=row.name, **stored.settings))
        for each in (get_live(connection, series_id) for series_id in stored.inputs):
            if each.name not in named:
                named[each.name] = each
                rows.append(each)
            elif named[each.name].id != each.id:
                cause = f"'{row.name}' is made from the {each.frequency} '{each.name}', which has a namesake here."
                raise InputError("mixed_frequencies", cause, "Use series of one frequency.", series=each.name)
    full = request.model_copy(update={"recipes": [*request.recipes, *found]})
    if found and not request.recipes:
        # The stored values show at once whether the series suits its transform, and where it starts.
        panel = panel_for(request, {name: as_series(row) for name, row in named.items()})
        full = full.model_copy(update={"start": format_period(panel.periods[0])})
    return full, rows

"""Every entrant's errors in the total of each year ahead on its own, over the test origins."""

from collections.abc import Sequence

import numpy as np

from dutycast.analyses.backtest.losses import relative
from dutycast.analyses.backtest.outcomes import Errors, outcome_years
from dutycast.analyses.backtest.parts import Track
from dutycast.analyses.backtest.race import Race
from dutycast.analyses.backtest.result import YearAhead
from dutycast.engine.scoring.fan_scores import coverage


def years_ahead(race: Race, tracks: Sequence[Track]) -> list[YearAhead]:
    benchmark, rows = race.names.index(race.request.benchmark or ""), []
    for column, outcomes in enumerate(outcome_years(race.target, race.test, race.panel.frequency.per_year).T):
        known = ~np.isnan(outcomes)
        if not known.any():
            continue
        totals = np.column_stack([track.years[known, column] for track in tracks])
        percentages = Errors(totals - outcomes[known, None], outcomes[known]).percentages
        mape = None if percentages is None else np.abs(percentages).mean(axis=0)
        ratios = relative(mape, benchmark)
        rows += [
            YearAhead(
                model=name,
                year=column + 1,
                origins=len(totals),
                mape=None if mape is None else mape[place],
                bias=None if percentages is None else percentages[:, place].mean(),
                ratio=None if ratios is None else ratios[place],
                coverage_50=coverage(track.year_pit[known, column], 0.5),
                coverage_90=coverage(track.year_pit[known, column], 0.9),
            )
            for place, (name, track) in enumerate(zip(race.names, tracks, strict=True))
        ]
    return rows

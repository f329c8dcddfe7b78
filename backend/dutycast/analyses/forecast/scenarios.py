"""Scenarios, as effects or as conditional forecasts, and how far they lie from the baseline."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dutycast.analyses.forecast.effects import effect_of
from dutycast.analyses.forecast.stated import Stated, stated_by
from dutycast.data.panel import transformed
from dutycast.engine.arrays import Floats, Ints
from dutycast.errors import InputError
from dutycast.forecasts.adjustments import adjusted_years
from dutycast.forecasts.assumptions import Scenario
from dutycast.forecasts.baseline import NEWER_STREAM, SCENARIO_STREAM, Baseline, stream
from dutycast.forecasts.equation import TaxEquation
from dutycast.forecasts.newer import collected
from dutycast.forecasts.outlook import fans, fiscal_years
from dutycast.forecasts.request import ForecastRequest
from dutycast.forecasts.result import Difference, Plausibility, ScenarioResult
from dutycast.models.conditions import Conditioned, can_hold, conditioned, shifted
from dutycast.models.protocol import Fitted
from dutycast.periods import format_periods
from dutycast.records import Notice
from dutycast.wording import listed, percent

_LEAST_P_VALUE, _MOST_DEVIATIONS, _FEWEST_PATHS = 0.01, 3.0, 100
_NOTABLE_GAP = 0.005


@dataclass(frozen=True, eq=False)
class _Start:
    """The members once they have taken in the newer values, and how much those surprised each."""

    request: ForecastRequest
    baseline: Baseline
    members: Sequence[Fitted]
    surprises: list[float]

    def given(self, levels: Floats, regimes: Ints | None, draws: int, quick: bool = False) -> Conditioned:
        """Each member departs from its own baseline as `levels` do from the blend's."""
        baseline = self.baseline
        logged, count, known = baseline.panel.logged, baseline.central.shape[1], ~np.isnan(baseline.newer)
        departure = transformed(levels[:, :count], logged) - transformed(baseline.central, logged)
        values = []
        for member in self.members:
            own, width = levels.copy(), member.central.shape[1]
            own[:, :width] = shifted(member.central, departure, logged)
            values.append(np.where(known, baseline.newer, own))
        # Every scenario restarts one stream, so that differences between them owe little to chance.
        rng = stream(self.request, SCENARIO_STREAM)
        return conditioned(baseline.fitted, self.members, values, draws, rng, regimes, known, quick)


def run_scenarios(
    request: ForecastRequest, baseline: Baseline, equation: TaxEquation | None, report: Callable[[str], None]
) -> tuple[list[ScenarioResult], list[Notice]]:
    results: list[ScenarioResult] = []
    notices: list[Notice] = []
    if not request.scenarios:
        return results, notices
    start = _start(request, baseline)
    for scenario in request.scenarios:
        report(scenario.name)
        stated = stated_by(scenario, baseline)
        try:
            by_effect = equation if request.method_of(scenario) == "effect" else None
            result, contrary = _result(scenario, stated, start, by_effect)
        except InputError as error:
            message = f"Scenario '{scenario.name}': {error.message}"
            raise InputError(error.code, message, error.remedy, field="scenarios") from error
        results.append(result)
        notices += [*stated.notices, *_cautions(scenario, stated, result, baseline), *contrary]
    return results, notices


def _start(request: ForecastRequest, baseline: Baseline) -> _Start:
    fitted, members = baseline.fitted, baseline.fitted.members
    if np.isnan(baseline.newer).all():
        return _Start(request, baseline, members, [0.0] * len(members))
    rng = stream(request, NEWER_STREAM)
    found = conditioned(fitted, members, [baseline.newer] * len(members), len(baseline.paths), rng)
    updated = [
        replace(member, central=central, paths=paths)
        for member, central, paths in zip(members, found.member_centrals, found.member_paths, strict=True)
    ]
    surprises = [one.surprise if one else 0.0 for one in found.solutions]
    return _Start(request, baseline, updated, surprises)


def _result(
    scenario: Scenario, stated: Stated, start: _Start, equation: TaxEquation | None
) -> tuple[ScenarioResult, list[Notice]]:
    """An effect takes its plausibility from the linear members' conditional forecast, and is checked against it."""
    request, baseline, members = start.request, start.baseline, start.members
    panel, calendar, count = baseline.panel, baseline.calendar, baseline.central.shape[1]
    found = start.given(stated.levels, stated.regimes, 0 if equation else len(baseline.paths), bool(equation))
    if equation:
        effect = effect_of(scenario, stated.levels, baseline, equation)
        central, paths = effect.central, effect.paths
    else:
        central, paths = found.central.copy(), found.paths
    # The blend returns the stated levels only to rounding.
    exact = np.where(np.isnan(baseline.newer), stated.levels, baseline.newer)[:, :count]
    fixed = ~np.isnan(exact)
    central[fixed] = paths[:, fixed] = exact[fixed]
    sizes = [one.effective_paths for one in found.solutions if one and one.effective_paths]
    responds = any(found.solutions)
    periods = format_periods(pd.period_range(calendar.origin + 1, periods=len(central)))
    result = ScenarioResult(
        name=scenario.name,
        forecast=fans(
            panel.names[:count], calendar.origin, central[: request.horizon], paths[:, : request.horizon]
        ),
        fiscal_years=fiscal_years(
            calendar, panel.values[:, 0], central[:, 0], paths[..., 0], collected(baseline.newer)
        ),
        differences=_differences(
            central, baseline.central if equation else _smoothed(stated, start), baseline
        ),
        adjusted_years=adjusted_years(request, baseline, central, paths),
        stated={
            name: {periods[step]: levels[step] for step in np.flatnonzero(~np.isnan(levels))}
            for name, levels in zip(panel.names, stated.levels.T, strict=True)
            if not np.isnan(levels).all()
        },
        effective_sample_size=min(sizes, default=None),
        plausibility=_plausibility(stated, found, start),
        following=[
            member.choice.name
            for member, own in zip(members, found.solutions, strict=True)
            if responds and not own
        ],
        responds=responds,
    )
    if not equation:
        return result, []
    ends = np.quantile(effect.gaps, [0.05, 0.95], axis=0).T.tolist()
    differences = [
        one.model_copy(update={"lower": lower, "upper": upper})
        for one, (lower, upper) in zip(result.differences, ends, strict=True)
    ]
    own = {"method": "effect", "differences": differences, "effective_sample_size": None, "following": []}
    contrary = _contrary(scenario, differences, _differences(found.central, baseline.central, baseline))
    return result.model_copy(update=own | {"responds": bool(result.stated)}), contrary


def _contrary(scenario: Scenario, effects: list[Difference], expected: list[Difference]) -> list[Notice]:
    """In the year of the largest effect."""
    pair = max(zip(effects, expected, strict=True), key=lambda pair: abs(pair[0].central))
    effect, seen = (one.fraction or 0.0 for one in pair)
    if effect * seen >= 0 or min(abs(effect), abs(seen)) < _NOTABLE_GAP:
        return []
    message = (
        f"Scenario '{scenario.name}': other things equal it changes {pair[0].label} by {percent(effect)}, but a model "
        f"that saw these drivers would expect {percent(seen)}, since it reads them as news of what else is happening. "
        "Use the first for a costing."
    )
    return [Notice(code="scenario_signs_differ", message=message)]


def _smoothed(stated: Stated, start: _Start) -> Floats:
    """The conditional forecast given the baseline's own values, in the periods that are stated."""
    baseline = start.baseline
    unmoved = stated.levels.copy()
    unmoved[:, : baseline.central.shape[1]] = baseline.central
    return start.given(np.where(np.isnan(stated.levels), np.nan, unmoved), None, 0).central


def _differences(central: Floats, smooth: Floats, baseline: Baseline) -> list[Difference]:
    base, totals, smoothed = (
        baseline.calendar.totals(baseline.panel.values[:, 0], path[:, 0]).tolist()
        for path in (baseline.central, central, smooth)
    )
    return [
        Difference(
            label=baseline.calendar.label(year),
            central=totals[year] - before,
            fraction=totals[year] / before - 1 if before > 0 else None,
            smoothness=smoothed[year] - before,
        )
        for year, before in enumerate(base)
    ]


def _plausibility(stated: Stated, found: Conditioned, start: _Start) -> Plausibility | None:
    from scipy.special import chdtrc

    baseline, logged = start.baseline, start.baseline.panel.logged
    levels = stated.levels[:, : baseline.central.shape[1]]
    rows = [
        (weight, max(own.surprise - before, 0.0), count)
        for member, weight, own, before in zip(
            start.members, baseline.fitted.weights[:, 0], found.solutions, start.surprises, strict=True
        )
        if own and (count := int((~np.isnan(levels[:, : member.central.shape[1]])).sum()))
    ]
    if not rows:
        return None
    weights, surprises, counts = np.array(rows).T
    with np.errstate(all="ignore"):
        # Quantiles give a standard deviation that fat tails do not inflate.
        low, high = transformed(np.quantile(baseline.paths, [0.1587, 0.8413], axis=0), logged)
        departures = (transformed(levels, logged) - transformed(baseline.central, logged)) / (
            (high - low) / 2
        )
    return Plausibility(
        conditions=int(counts.max()),
        surprise=np.average(surprises, weights=weights),
        p_value=np.average(chdtrc(counts, surprises), weights=weights),
        largest_departure=np.abs(departures[np.isfinite(departures)]).max(initial=0.0),
    )


def _cautions(scenario: Scenario, stated: Stated, result: ScenarioResult, baseline: Baseline) -> list[Notice]:
    said, plausibility = [], result.plausibility
    linked = max(one.linked for one in baseline.fitted.members)
    modelled = len(baseline.panel.names) if result.method == "effect" else linked
    names = dict.fromkeys(one.series for one in scenario.stated if one.periods or one.fiscal_years)
    if unused := [f"'{name}'" for name in names if name not in baseline.panel.names[:modelled]]:
        text = (
            f"no model here responds to {listed(unused)}, so nothing else moves with it. "
            "That takes a regression, such as a VECM, and enough history to fit it."
        )
        said.append(("scenario_no_response", text))
    if (stated.regimes >= 0).any() and not any(
        can_hold(one, stated.regimes) for one in baseline.fitted.members
    ):
        said.append(
            ("scenario_no_regime", f"no model here has a regime {stated.regimes.max() + 1}, so none is held.")
        )
    if not (result.responds or said or result.stated):
        said.append(
            ("scenario_empty", "it states nothing about the periods ahead, so it equals the baseline.")
        )
    if plausibility and (
        plausibility.p_value < _LEAST_P_VALUE or plausibility.largest_departure > _MOST_DEVIATIONS
    ):
        cause = (
            f"it goes {plausibility.largest_departure:,.1f} standard deviations from the baseline"
            if plausibility.largest_departure > _MOST_DEVIATIONS
            else "it needs larger shocks than 99% of the model's own paths"
        )
        text = f"{cause}, which is far outside what the model finds plausible. Treat its revenue as an extrapolation."
        said.append(("scenario_implausible", text))
    if (size := result.effective_sample_size) and size < _FEWEST_PATHS:
        text = f"its effective sample of regime paths is only {size:.0f}, so another seed may change its numbers."
        said.append(("scenario_few_paths", text))
    return [Notice(code=code, message=f"Scenario '{scenario.name}': {text}") for code, text in said]

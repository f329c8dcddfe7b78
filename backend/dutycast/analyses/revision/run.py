"""Walks from the earlier forecast to the later one. Each step is the gap between two whole forecasts."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from dutycast.analyses.kind import Context
from dutycast.analyses.revision.differences import changed_adjustments, changed_settings
from dutycast.analyses.revision.held import held_baseline
from dutycast.analyses.revision.releases import Release, as_used
from dutycast.analyses.revision.request import RevisionRequest, Side
from dutycast.analyses.revision.result import Cause, End, RevisionResult, Step
from dutycast.analyses.revision.sides import (
    counterparts,
    data_of,
    last_period,
    origin_of,
    shared_years,
    years_of,
)
from dutycast.data.naming import title_from
from dutycast.data.request import Data
from dutycast.engine.arrays import Bools, Floats
from dutycast.engine.spec import Transitions
from dutycast.errors import InputError
from dutycast.forecasts.adjustments import adjustments_by_year
from dutycast.forecasts.baseline import Baseline, baseline_of, panel_of
from dutycast.forecasts.newer import collected
from dutycast.forecasts.request import ForecastRequest
from dutycast.periods import fiscal_year_label, format_period, parse_period
from dutycast.records import Notice
from dutycast.wording import listed, number

_ROUNDING = 1e-12
_FEW_DRAWS = 100


@dataclass
class _Walk:
    """The totals after each step so far. Until the last step they include the earlier adjustments."""

    years: list[str]
    adjusting: ForecastRequest
    levels: list[Floats]
    steps: list[Step] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)

    def step(
        self, cause: Cause, label: str, detail: str, to: Baseline | Floats | None, series: str | None = None
    ) -> None:
        level = _totals(to, self.years, self.adjusting) if isinstance(to, Baseline) else to
        self.levels.append(self.levels[-1] if level is None else level)
        self.steps.append(Step(cause=cause, series=series, label=label, detail=detail, changes=[]))

    def software(self, side: Side, to: Floats) -> None:
        if not _close(to, self.levels[-1]).all():
            detail = f"This version of dutycast does not give the totals that {side.name} published."
            self.step("software", "Product version", detail, to)
            self.warnings.append(Notice(code="not_reproduced", message=f"{detail} The gap is its own step."))

    def finish(self, end: Floats) -> list[Step]:
        """Totals that differ only by floating-point rounding count as one, so an idle step is exactly zero."""
        levels = np.array(self.levels)
        # What rounding leaves over goes to the last step that moved, or else to the settings.
        last = np.full(len(end), 1 + [one.cause for one in self.steps].index("settings"))
        for place in range(1, len(levels)):
            idle = _close(levels[place], levels[place - 1])
            levels[place, idle], last[~idle] = levels[place - 1, idle], place
        levels = np.where(np.arange(len(levels))[:, None] >= last, end, levels)
        changes = np.diff(levels, axis=0).tolist()
        return [one.model_copy(update={"changes": own}) for one, own in zip(self.steps, changes, strict=True)]


def run(request: RevisionRequest, data: Data, context: Context) -> RevisionResult:
    earlier, later = _lean(request.earlier.forecast), _lean(request.later.forecast)
    before, after = data_of("earlier", request.earlier, data), data_of("later", request.later, data)
    years, names = shared_years(earlier, later), counterparts(request)
    context.progress(0.0, "Estimating the earlier forecast again")
    first = baseline_of(earlier, before)
    context.progress(0.3, "Estimating the later forecast again")
    last = baseline_of(later, after)
    start, end = _end(request.earlier, first, years), _end(request.later, last, years)

    walk = _Walk(years, earlier, [np.array(start.totals)])
    walk.warnings += _cautions(request, years, names)
    walk.software(request.earlier, _totals(first, years, earlier))
    context.progress(0.6, "Putting in the later data")
    held = first
    if (unlogged := _unlogged(earlier, last, names)) != earlier:
        held = baseline_of(unlogged, before)
        detail = "The later data have a value of zero or less, which has no logarithm."
        walk.step("settings", "Modelled without logarithms", detail, held)
    updated, current = _data_steps(walk, held, (unlogged, later), (before, after), names)
    context.progress(0.7, "Re-estimating the earlier model")
    rolled = earlier.years is not None and earlier.years == later.years
    horizon = ["the horizon"] if last_period(earlier) != last_period(later) and not rolled else []
    settings = listed(changed_settings(updated, later, names) + horizon)
    if _reestimate(walk, updated, current, later):
        walk.step("settings", "Settings and assumptions", _sentence(settings), last)
    else:
        walk.step("settings", "Re-estimation and settings", _sentence(settings), last)
    changes = _sentence(changed_adjustments(earlier, later))
    walk.step("adjustments", "Adjustments", changes, _totals(last, years, later))
    walk.software(request.later, np.array(end.totals))

    target = last.panel.series[0]
    return RevisionResult(
        warnings=walk.warnings,
        simulated=first.panel.simulated or last.panel.simulated,
        target=target.title or title_from(target.name),
        currency=later.currency or "",
        fiscal_years=years,
        earlier=start,
        steps=walk.finish(np.array(end.totals)),
        later=end,
    )


def _unlogged(earlier: ForecastRequest, last: Baseline, names: dict[str, str]) -> ForecastRequest:
    """The earlier request, able to take the later data."""
    known = np.vstack([last.panel.values, last.panel.later])
    found = [name for name, one in zip(last.panel.names, known.T, strict=True) if (one <= 0).any()]
    series = [
        one.model_copy(update={"transform": "none"}) if names.get(one.name) in found else one
        for one in earlier.series
    ]
    return earlier.model_copy(update={"series": series})


def _data_steps(
    walk: _Walk,
    held: Baseline,
    requests: tuple[ForecastRequest, ForecastRequest],
    data: tuple[Data, Data],
    names: dict[str, str],
) -> tuple[ForecastRequest, Data | None]:
    """Returns the earlier request brought up to the later data, and those data if they differ."""
    earlier, later = requests
    current, coming = as_used(earlier, data[0], earlier.start), as_used(later, data[1], earlier.start)
    target, *drivers = (choice.name for choice in earlier.series)
    outside = [name for name in earlier.series_names() if name not in (target, *drivers)]
    releases = {
        name: Release.between(current[name], coming[names[name]], may_rebase=name != target)
        for name in (*outside, *drivers, target)
        if name in names
    }
    walk.warnings += [_rebased(one) for one in releases.values() if one.factor != 1]
    request = earlier.model_copy(update={"use_newer_values": True})

    revised = [
        f"'{one.later.name}' in {one.span(one.revised_periods)}"
        for one in releases.values()
        if len(one.revised_periods)
    ]
    current |= {name: one.revised for name, one in releases.items()}
    found = held_baseline(held, request, current) if revised else None
    walk.step("revised_history", "Revised history", _sentence(listed(revised)), found)

    for name, one in releases.items():
        current[name], found = one.extended, None
        if one.news:
            origin = min(origin_of(later), _last_shared(request, current))
            request = _at(request, origin, name, origin_of(later))
            # The held seasonal factors stop at the earlier horizon, and so do the years that are compared.
            within = _at(request, min(origin, last_period(earlier) - 1))
            found = held_baseline(held, within, current)
        label = f"New data: {one.later.title or title_from(one.later.name)}"
        walk.step("new_data", label, _sentence(one.news), found, one.later.name)
    moved = revised or any(one.news for one in releases.values())
    return request, current if moved else None


def _last_shared(request: ForecastRequest, data: Data) -> pd.Period:
    exogenous = [one.model_copy(update={"future": {}}) for one in request.exogenous]
    open_ended = request.model_copy(update={"end": None, "exogenous": exogenous})
    return panel_of(open_ended, data).periods[-1]


def _at(
    request: ForecastRequest, origin: pd.Period, released: str = "", known: pd.Period | None = None
) -> ForecastRequest:
    """With another origin. An assumed value gives way to the sample, or to `released` as far as it is `known`."""
    exogenous = []
    for choice in request.exogenous:
        last = known if known is not None and choice.name == released else origin
        future = {period: value for period, value in choice.future.items() if parse_period(period) > last}
        exogenous.append(choice.model_copy(update={"future": future}))
    return request.model_copy(update={"end": format_period(origin), "exogenous": exogenous})


def _reestimate(walk: _Walk, request: ForecastRequest, data: Data | None, later: ForecastRequest) -> bool:
    """Whether the earlier settings can be estimated on the later data."""
    if data is None:
        walk.step("reestimation", "Re-estimation", "The data are the same.", None)
        return True
    horizon = max(last_period(later).ordinal - origin_of(request).ordinal, 1)
    try:
        found = baseline_of(request.model_copy(update={"horizon": horizon}), data)
    except InputError as error:
        message = (
            "The earlier settings cannot be estimated on the later data, so re-estimation and changed "
            f"settings are one step. {error.message}"
        )
        walk.warnings.append(Notice(code="steps_merged", message=message))
        return False
    detail = "The earlier settings, with estimates, weights and seasonal factors from the later data."
    walk.step("reestimation", "Re-estimation", detail, found)
    return True


def _lean(request: ForecastRequest) -> ForecastRequest:
    """The centre needs no fan, unless the levels move the chain, when it can depend on the draws."""
    if any(model.transitions is Transitions.EQUILIBRIUM for model in request.model.parts):
        return request
    return request.model_copy(update={"draws": _FEW_DRAWS, "replications": 0})


def _totals(baseline: Baseline, years: list[str], adjusting: ForecastRequest | None) -> Floats:
    calendar, history, central = baseline.calendar, baseline.panel.values[:, 0], baseline.central[:, 0]
    ahead = calendar.totals(history, central)
    if adjusting is not None:
        known = ~np.isnan(baseline.newer[:, 0])
        ahead = ahead + adjustments_by_year(adjusting, calendar, central, known).sum(axis=0)
    totals = calendar.past_totals(history) | {calendar.label(year): one for year, one in enumerate(ahead)}
    return np.array([totals[label] for label in years])


def _end(side: Side, baseline: Baseline, years: list[str]) -> End:
    """The published totals, where there are any."""
    model, totals = _totals(baseline, years, None), _totals(baseline, years, side.forecast)
    for place, label in enumerate(years):
        if label in side.published:
            model[place], totals[place] = side.published[label].model, side.published[label].adjusted
    calendar = baseline.calendar
    done = (calendar.elapsed + len(collected(baseline.newer))) // calendar.per_year
    return End(
        name=side.name,
        origin=format_period(baseline.newest),
        totals=totals.tolist(),
        model=model.tolist(),
        finished=[label < calendar.label(done) for label in years],
    )


def _cautions(request: RevisionRequest, years: list[str], names: dict[str, str]) -> list[Notice]:
    notices, earlier, later = [], request.earlier.forecast, request.later.forecast
    for side in (request.earlier, request.later):
        labels = [fiscal_year_label(year, earlier.fiscal_year_start) for year in years_of(side.forecast)]
        if alone := [label for label in labels if label not in years]:
            message = f"Only {side.name} forecasts {listed(alone)}, so there is no change to explain there."
            notices.append(Notice(code="years_not_shared", message=message))
    dropped = [f"'{name}'" for name in earlier.series_names() if name not in names]
    if dropped and earlier.end != later.end:
        message = (
            f"The later forecast does not read {listed(dropped)}, so the earlier model cannot be estimated on "
            "the new periods. That part of re-estimation falls under settings."
        )
        notices.append(Notice(code="series_dropped", message=message))
    if earlier.currency != later.currency:
        message = f"The label on amounts has changed from '{earlier.currency}' to '{later.currency}'."
        notices.append(Notice(code="currency_relabelled", message=message))
    return notices


def _rebased(release: Release) -> Notice:
    message = (
        f"'{release.later.name}' has been rebased by a factor of {number(release.factor)}, which does not "
        "count as a revision."
    )
    return Notice(code="rebased", message=message)


def _sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:]}." if text else "No change."


def _close(first: Floats, second: Floats) -> Bools:
    return np.isclose(first, second, rtol=_ROUNDING, atol=0)

"""Runs the diagnostics, from their data to their result."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dutycast.analyses.diagnostics.description import describe, integration_order, outliers, seasonality
from dutycast.analyses.diagnostics.request import DiagnosticsRequest
from dutycast.analyses.diagnostics.result import DiagnosticsResult, SeriesDiagnosis
from dutycast.analyses.diagnostics.suggestion import suggest
from dutycast.analyses.kind import Context
from dutycast.data.panel import Panel
from dutycast.data.preparation import align
from dutycast.data.request import Data
from dutycast.data.window import Task, Window
from dutycast.engine.adjustment.seasonal import TEST_LEVEL, fixed_factors
from dutycast.engine.cointegration.rank_tests import rank_tests_by_lags
from dutycast.engine.switching.selection import lag_candidates
from dutycast.models.evidence import RankEvidence
from dutycast.models.regression.selection import Chosen, choose_model, rank_evidence
from dutycast.periods import format_periods
from dutycast.records import Notice
from dutycast.wording import counted, listed

SHORT_SAMPLE_YEARS = 10


def run(request: DiagnosticsRequest, data: Data, context: Context) -> DiagnosticsResult:
    rng = np.random.default_rng(request.seed)
    context.progress(0.0, "Preparing the data")
    panel = align(request, data)
    chosen = choose_model(request.linear_model(), Task(panel, 0), rng)
    window, periods = chosen.window, format_periods(panel.periods)

    context.progress(0.2, "Testing the series")
    series = [_diagnose(panel, window, column) for column in range(len(panel.names))]
    extremes = [found for one in series for found in outliers(one.name, np.array(one.adjusted), periods)]

    context.progress(0.6, "Comparing models")
    return DiagnosticsResult(
        warnings=[*panel.notices, *window.notices, *_cautions(panel, series)],
        simulated=panel.simulated,
        frequency=panel.frequency,
        periods=periods,
        series=series,
        selection=chosen.selection,
        rank_by_lags=_rank_by_lags(request, chosen),
        outliers=sorted(extremes, key=lambda found: -abs(found.score)),
        suggestion=suggest(request, series, chosen.selection.rank_test, window.sample, panel.frequency, rng),
    )


def _diagnose(panel: Panel, window: Window, column: int) -> SeriesDiagnosis:
    series, per_year, method = panel.series[column], panel.frequency.per_year, window.seasonal[column]
    unadjusted, adjusted = panel.levels[:, column].copy(), window.sample.values[:, column]
    for sized in window.effects:
        if (effect := sized.effect).series == column:
            unadjusted -= sized.size * effect.over(0, len(adjusted))
    if method == "dummies":
        adjusted = adjusted - fixed_factors(adjusted, per_year)
    levels, differences = describe(adjusted, per_year), describe(np.diff(adjusted), per_year)
    return SeriesDiagnosis(
        name=series.name,
        title=series.title,
        unit=series.unit,
        transform="log" if panel.logged[column] else "none",
        adjusted=adjusted.tolist(),
        levels=levels,
        differences=differences,
        integration=integration_order(levels, differences),
        seasonality=seasonality(unadjusted, adjusted, method, panel.first_season, per_year),
    )


def _rank_by_lags(request: DiagnosticsRequest, chosen: Chosen) -> list[RankEvidence]:
    if chosen.selection.rank_test is None:
        return []
    assert request.max_lags, "the request is not resolved"
    sample = chosen.window.sample
    periods, series_count = sample.values.shape
    specs = lag_candidates(
        replace(chosen.spec, rank=1), request.max_lags, periods, series_count, sample.exogenous_count
    )
    tried = sorted({chosen.spec.lags, *(spec.lags for spec in specs)})
    return [rank_evidence(test) for test in rank_tests_by_lags(sample, tried, request.deterministic)]


def _cautions(panel: Panel, series: list[SeriesDiagnosis]) -> Iterator[Notice]:
    if len(panel.periods) < SHORT_SAMPLE_YEARS * panel.frequency.per_year:
        yield Notice(
            code="short_sample",
            message=f"With only {counted(len(panel.periods), panel.frequency.unit)}, the tests say little about "
            "the long run, and their p-values are rough.",
        )
    if persistent := [f"'{one.name}'" for one in series if one.integration is None]:
        yield Notice(
            code="persistent_changes",
            message=f"Even the changes in {listed(persistent)} are not shown to be stationary, which the rank "
            "tests and the models assume. Growth may be very persistent, or the sample too short to tell.",
        )
    untreated = [
        one for one in series if one.seasonality.method == "none" and one.seasonality.p_value is not None
    ]
    if seasonal := [f"'{one.name}'" for one in untreated if (one.seasonality.p_value or 0.0) < TEST_LEVEL]:
        yield Notice(
            code="seasonality_left",
            message=f"The seasonal pattern in {listed(seasonal)} was left in, which distorts the tests and "
            "forecasts. Set the seasonal method to 'robust'.",
        )

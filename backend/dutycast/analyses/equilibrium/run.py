"""Runs the paper's procedure, from the data to a conclusion."""

from collections.abc import Iterator

import numpy as np

from dutycast.analyses.equilibrium import evidence
from dutycast.analyses.equilibrium.fits import estimate_of, linear_equation, markov_fits, model_record
from dutycast.analyses.equilibrium.relation import Related, relate, singular_refused
from dutycast.analyses.equilibrium.request import EquilibriumRequest
from dutycast.analyses.equilibrium.result import (
    LEVEL,
    SPEED,
    EquilibriumResult,
    LongRunRelation,
    RelatedSeries,
    conclude,
)
from dutycast.analyses.kind import Context
from dutycast.data.naming import title_from
from dutycast.data.request import Data
from dutycast.periods import format_periods
from dutycast.records import Notice
from dutycast.wording import counted

SHORT_SAMPLE = 100


def run(request: EquilibriumRequest, data: Data, context: Context) -> EquilibriumResult:
    # Each step has its own stream, so that an option of one leaves the others' results alone.
    walks, testing, bootstrap, fitting = np.random.default_rng(request.seed).spawn(4)
    context.progress(0.0, "Testing for a long-run relation")
    related, terms = relate(request, data), request.test_deterministic or request.deterministic
    with singular_refused():
        tests = list(evidence.cointegration_evidence(related.levels, terms, request.draws, walks))
        cointegration_p = tests[-1].p_value
        for step in (evidence.instability_evidence, evidence.nonlinearity_evidence, evidence.hansen_evidence):
            for model, equation in related.equations.items():
                context.progress(len(tests) / 100, "Testing the linear equations")
                tests += step(model, equation, request.draws, testing)

    def report(share: float) -> None:
        context.progress(0.35 + 0.4 * share, "Testing whether the speed of correction switches")

    tests.append(
        evidence.speed_evidence(related.errors, related.lags, request.replications, bootstrap, report)
    )
    models = []
    for step_number, (model, equation) in enumerate(related.equations.items()):
        context.progress(0.75 + 0.12 * step_number, "Fitting the Markov models")
        fits = markov_fits(model, equation, request.transitions == "equilibrium", fitting)
        models += [model_record(model, fit, unit_root) for unit_root, fit in fits.items()]
    result = EquilibriumResult(
        simulated=related.panel.simulated,
        conclusion=conclude(cointegration_p, tests[-1].p_value),
        tests=tests,
        frequency=related.panel.frequency,
        periods=format_periods(related.panel.periods),
        series=_series(related),
        relation=_relation(related),
        errors=related.errors.tolist(),
        lags=related.lags,
        linear=[linear_equation(model, equation, fitting) for model, equation in related.equations.items()],
        models=models,
    )
    warnings = [*related.panel.notices, *related.window.notices, *_cautions(result)]
    return result.model_copy(update={"warnings": warnings})


def _series(related: Related) -> list[RelatedSeries]:
    panel = related.panel
    titles = [one.title for one in panel.series]
    return [
        RelatedSeries(
            name=one.name,
            title=one.title if one.title and titles.count(one.title) == 1 else title_from(one.name),
            transform="log" if logged else "none",
            seasonal=method,
        )
        for one, logged, method in zip(panel.series, panel.logged, related.window.seasonal, strict=True)
    ]


def _relation(related: Related) -> LongRunRelation:
    found, drivers = related.relation, related.levels.shape[1] - 1
    estimates = list(map(estimate_of, found.coefficients[0], found.standard_errors[0]))
    constant, trend, *_ = *estimates[drivers:], None, None
    return LongRunRelation(slopes=estimates[:drivers], constant=constant, trend=trend)


def _cautions(result: EquilibriumResult) -> Iterator[Notice]:
    if len(result.periods) < SHORT_SAMPLE:
        yield Notice(
            code="short_sample",
            message=f"With only {counted(len(result.periods), result.frequency.unit)}, the tests often miss a "
            "relation or a switch that is there.",
        )
    if result.conclusion == "none" and result.test(SPEED).p_value <= LEVEL:
        yield Notice(
            code="hidden_correction",
            message="The gap's persistence seems to switch, and long spells without correction can hide a "
            "relation from the tests. Do not rule one out.",
        )
    if len(result.models) < 4:
        yield Notice(
            code="no_regimes",
            message=f"Only {len(result.models)} of the four Markov models could be fitted. In the rest, one regime "
            "always shrank to a few periods.",
        )
    if not all(model.converged for model in result.models):
        yield Notice(
            code="not_converged",
            message="A Markov model did not settle on a clear peak, so its estimates are rough. Try fewer lags, "
            "or constant transitions.",
        )
    preferred = result.preferred("autoregression")
    if result.conclusion == "switching" and preferred and (preferred.stationarity_radius or 0.0) >= 1:
        yield Notice(
            code="not_stationary",
            message="The fitted switching model fails the condition for a stationary equilibrium error, so it "
            "does not itself imply a lasting relation.",
        )

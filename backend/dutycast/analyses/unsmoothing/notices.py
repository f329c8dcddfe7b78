"""Warnings about an unsmoothing's data and its chosen model."""

from collections.abc import Iterator

import numpy as np

from dutycast.analyses.unsmoothing.choice import Ranking
from dutycast.analyses.unsmoothing.inputs import Inputs, idle_indicators
from dutycast.analyses.unsmoothing.request import UnsmoothingRequest
from dutycast.engine.adjustment.seasonal import MINIMUM_YEARS, TEST_LEVEL, seasonality_p_value
from dutycast.engine.unsmoothing.inference import steady_state
from dutycast.engine.unsmoothing.linearity import LinearityTest
from dutycast.engine.unsmoothing.model import GAP
from dutycast.records import Notice
from dutycast.wording import listed

# The paper calls its AR model's tenfold rise in volatility infeasible.
_LARGE_CORRECTION = 8


def data_notices(request: UnsmoothingRequest, inputs: Inputs) -> Iterator[Notice]:
    choice, reported, per_year = request.series[0], inputs.sample.reported, inputs.index.frequency.per_year
    if (idle := idle_indicators(inputs)) and set(request.families) - {"fixed", "AR"}:
        yield Notice(
            code="idle_indicator",
            message=f"No threshold on {listed([f'{name!r}' for name in idle])} leaves {request.trim:.0%} of the "
            "sample in each regime, so no model uses it. Lower the trimming to try it.",
        )
    if choice.transform == "none" and np.abs(reported).max() < 0.3:
        yield Notice(
            code="fractional_returns",
            message=f"'{choice.name}' is taken to be in per cent, but never reaches 0.3. If it holds fractions, "
            "alpha is still right, but multiply it by 100 before using the index.",
        )
    testable = choice.seasonal == "auto" and len(reported) >= MINIMUM_YEARS * per_year
    if testable and seasonality_p_value(np.cumsum(reported), per_year) < TEST_LEVEL:
        yield Notice(
            code="seasonal",
            message=f"'{choice.name}' has a seasonal pattern, which unsmoothing magnifies. To remove it first, "
            "set its seasonal adjustment to robust factors.",
        )


def model_notices(
    request: UnsmoothingRequest, inputs: Inputs, ranking: Ranking, tests: list[LinearityTest]
) -> Iterator[Notice]:
    fit, sample = ranking.chosen, inputs.sample
    if ranking.passed_over:
        yield Notice(
            code="passed_over",
            message=f"The best model by {request.criterion.upper()}, of the {ranking.passed_over.family} family, was "
            f"passed over: an alpha stopped {GAP:g} short of one, where unsmoothing magnifies returns 100 times.",
        )
    if fit.family != "fixed" and (
        edges := [f"{alpha:z.3g}" for alpha in fit.alpha if sample.on_limit(alpha)]
    ):
        yield Notice(
            code="alpha_at_boundary",
            message=f"The chosen model has an alpha on the edge of its range, at {listed(edges)}. The fit would "
            "improve beyond it, so smoothing may not be what makes these returns persistent. Compare a fixed alpha.",
        )
    if (
        fit.family == "AR"
        and fit.phi[0] > 0
        and sample.admits(fit.phi[0])
        and fit.alpha[0] - fit.phi[0] > 1e-4
    ):
        yield Notice(
            code="not_identified",
            message=f"An alpha of {fit.phi[0]:.2f} fits exactly as well as the {fit.alpha[0]:.2f} used here, and "
            "gives calmer true returns. The larger is taken by convention, not on evidence.",
        )
    for test in tests:
        if test.family == fit.family and test.p_value > 0.05:
            yield Notice(
                code="threshold_not_significant",
                message=f"The chosen {fit.family} model's gain over the AR model could be chance (bootstrap p-value "
                f"{test.p_value:.2f}). To use the simpler model, allow only the AR family.",
            )
    if (ratio := fit.returns.std() / sample.reported[sample.lags :].std()) > _LARGE_CORRECTION:
        yield Notice(
            code="large_correction",
            message=f"Unsmoothing multiplies volatility by {ratio:.0f}. With alpha so near one, a small error in it "
            "changes the returns greatly. Compare the other models, or lower the greatest alpha.",
        )
    if steady_state(sample, fit).independent.variance is None:
        yield Notice(
            code="no_steady_state",
            message="The chosen model's true returns are explosive, so they have no long-run variance.",
        )

"""The tests on one sample, each with its p-value."""

from collections.abc import Callable, Iterator

import numpy as np

from dutycast.analyses.equilibrium.result import (
    COMBINED,
    LEVEL,
    SPEED,
    EquationName,
    EquilibriumTest,
)
from dutycast.engine.arrays import Floats
from dutycast.engine.equilibrium import cointegration, hansen, instability, nonlinearity
from dutycast.engine.equilibrium.batches import Terms, share_beyond
from dutycast.engine.equilibrium.equations import Equation
from dutycast.engine.equilibrium.speed_test import bootstrap_statistic, speed_test
from dutycast.engine.threads import one_thread, parallel_map

_FITS_BETWEEN_REPORTS = 20


def cointegration_evidence(
    levels: Floats, terms: Terms, draws: int, rng: np.random.Generator
) -> Iterator[EquilibriumTest]:
    found, signs = cointegration.cointegration_tests(levels[None], terms), cointegration.SIGNS
    null = cointegration.null_statistics(len(levels), cointegration.clear_drifts(levels), terms, draws, rng)
    p_values = cointegration.p_values(found.statistics, null)[0]
    critical = np.quantile(null * signs, 1 - LEVEL, axis=0) * signs
    orders = [int(found.adf_order[0]), None, None, None, *[int(found.johansen_order[0])] * 2]
    statistic, joint = cointegration.combined(found.statistics, null)
    rows = zip(cointegration.NAMES, found.statistics[0], p_values, critical, orders, strict=True)
    for name, value, p_value, limit, order in [*rows, (COMBINED, statistic[0], joint[0], None, None)]:
        yield EquilibriumTest(
            name=name,
            model="system",
            question="cointegration",
            statistic=value,
            p_value=p_value,
            method="simulated",
            critical_value=limit,
            lags=order,
        )


def instability_evidence(
    model: EquationName, equation: Equation, draws: int, rng: np.random.Generator
) -> Iterator[EquilibriumTest]:
    found = instability.instability_tests(equation)
    null = instability.null_statistics(equation.regressors, draws, rng)
    p_values, critical = share_beyond(found, null)[0], np.quantile(null, 1 - LEVEL, axis=0)
    for name, value, p_value, limit in zip(instability.NAMES, found[0], p_values, critical, strict=True):
        yield EquilibriumTest(
            name=name,
            model=model,
            question="instability",
            statistic=value,
            p_value=p_value,
            method="simulated",
            critical_value=limit,
        )


def nonlinearity_evidence(
    model: EquationName, equation: Equation, draws: int, rng: np.random.Generator
) -> Iterator[EquilibriumTest]:
    (found,), (p_values,) = nonlinearity.nonlinearity_tests(equation, rng)
    shuffled = equation.explained.shape[1] <= nonlinearity.LONGEST_SHUFFLED
    if shuffled:
        p_values[nonlinearity.BDS] = nonlinearity.shuffled_bds_p_value(equation.residuals, draws, rng)
    for place, name in enumerate(nonlinearity.NAMES):
        yield EquilibriumTest(
            name=name,
            model=model,
            question="nonlinearity",
            statistic=found[place],
            p_value=p_values[place],
            method="simulated" if shuffled and place == nonlinearity.BDS else "formula",
        )


def hansen_evidence(
    model: EquationName, equation: Equation, draws: int, rng: np.random.Generator
) -> Iterator[EquilibriumTest]:
    statistic, p_values = hansen.hansen_test(hansen.likelihood_gains(equation), draws, rng)
    for name, p_value in zip(hansen.NAMES, p_values, strict=True):
        yield EquilibriumTest(
            name=name,
            model=model,
            question="switching",
            statistic=statistic,
            p_value=p_value,
            method="simulated bound",
        )


def speed_evidence(
    errors: Floats, lags: int, replications: int, rng: np.random.Generator, report: Callable[[float], None]
) -> EquilibriumTest:
    with one_thread():
        test = speed_test(errors, lags, rng)
    streams, null = rng.spawn(replications), []
    for first in range(0, replications, _FITS_BETWEEN_REPORTS):
        report(first / replications)
        chunk = streams[first : first + _FITS_BETWEEN_REPORTS]
        null += parallel_map(lambda stream: bootstrap_statistic(test, lags, stream), chunk)
    return EquilibriumTest(
        name=SPEED,
        model="autoregression",
        question="switching",
        statistic=test.statistic,
        p_value=share_beyond(np.array([[test.statistic]]), np.array(null)[:, None])[0, 0],
        method="bootstrap",
        critical_value=float(np.quantile(null, 1 - LEVEL)),
    )

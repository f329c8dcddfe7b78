"""How often each test rejects a true null at 5%, with p-values found as a run finds them."""

import numpy as np

from dutycast.engine.equilibrium import cointegration, hansen, instability, nonlinearity
from dutycast.engine.equilibrium.batches import share_beyond
from dutycast.engine.equilibrium.experiments import paper_system


def _rates(names, p_values):
    return dict(zip(names, (np.array(p_values) <= 0.05).mean(axis=0), strict=True))


def cointegration_sizes(periods, count, rng):
    levels = paper_system(periods, 1.0, 1.0, 0.5, 0.5, beta=-3.0, rho=-0.5).simulate(count, rng)
    found = cointegration.cointegration_tests(levels, "constant").statistics
    null = cointegration.null_statistics(periods, np.zeros(2), "constant", 2 * count, rng)
    p_values = np.column_stack([cointegration.p_values(found, null), cointegration.combined(found, null)[1]])
    return _rates([*cointegration.NAMES, "Combined"], p_values)


def linear_equations(periods, count, rng):
    system = paper_system(periods, 0.5, 0.5, 0.5, 0.5)
    return system.equations(system.simulate(count, rng), "constant")[1]


def linearity_sizes(equation, rng, draws=99):
    found, stable = instability.instability_tests(equation), []
    linear = nonlinearity.nonlinearity_tests(equation, rng)[1]
    for draw in range(len(found)):
        one = equation.draw(draw)
        stable.append(
            share_beyond(found[draw, None], instability.null_statistics(one.regressors, draws, rng))[0]
        )
        linear[draw, nonlinearity.BDS] = nonlinearity.shuffled_bds_p_value(one.residuals, draws, rng)
    return _rates(instability.NAMES, stable) | _rates(nonlinearity.NAMES, linear)


def hansen_sizes(equation, count, rng, grid=hansen.PAPER_GRID):
    gains = (hansen.likelihood_gains(equation.draw(draw), grid) for draw in range(count))
    return _rates(hansen.NAMES, [hansen.hansen_test(one, 199, rng)[1] for one in gains])

"""From the replications' statistics to how often each test rejects."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from dutycast.analyses.equilibrium.result import EQUATIONS, LEVEL, Question, Subject
from dutycast.analyses.equilibrium_power.result import Incidence, RejectionRate
from dutycast.engine.arrays import Bools, Floats
from dutycast.engine.equilibrium import cointegration, hansen, instability, nonlinearity
from dutycast.records import Json


@dataclass(frozen=True, eq=False)
class CriticalValues:
    """At 5%, in the order of each family's tests. `instability` has a row for each equation."""

    cointegration: Floats
    instability: Floats


# The asymptotic values for two series with a constant, and for two coefficients, from the tables that the paper
# names: Phillips and Ouliaris, Stock and Watson, Osterwald-Lenum, Hansen, Andrews, and Andrews and Ploberger.
PAPER_CRITICAL_VALUES = CriticalValues(
    np.array([-3.3654, -20.4935, -3.3654, -23.0, 17.95, 14.90]), np.array([[0.749, 4.61, 3.22, 11.79]] * 2)
)


def joined(outputs: Sequence[Json], key: str) -> Floats:
    """`[replication, test]`."""
    return np.array([row for output in outputs for row in output[key]], dtype=float)


def incidence(events: Bools) -> Incidence:
    rate, count = float(events.mean()), len(events)
    return Incidence(rate=rate, standard_error=math.sqrt(rate * (1 - rate) / count), replications=count)


def rates_of(
    names: Sequence[str], model: Subject, question: Question, rejected: Bools
) -> list[RejectionRate]:
    return [
        RejectionRate(name=name, model=model, question=question, **incidence(events).model_dump())
        for name, events in zip(names, rejected.T, strict=True)
    ]


def paper_rates(outputs: Sequence[Json], critical: CriticalValues) -> Iterator[RejectionRate]:
    """The cells of the paper's Tables 1 to 5."""
    beyond = (joined(outputs, "cointegration") - critical.cointegration) * cointegration.SIGNS > 0
    yield from rates_of(cointegration.NAMES, "system", "cointegration", beyond)
    for model, limits in zip(EQUATIONS, critical.instability, strict=True):
        unstable, p_values = joined(outputs, f"{model}.instability"), joined(outputs, f"{model}.nonlinearity")
        yield from rates_of(instability.NAMES, model, "instability", unstable > limits)
        yield from rates_of(nonlinearity.NAMES, model, "nonlinearity", p_values <= LEVEL)
        if len(bounds := joined(outputs, f"{model}.hansen")):
            yield from rates_of(hansen.NAMES, model, "switching", bounds <= LEVEL)
        yield from rates_of(["AIC"], model, "switching", joined(outputs, f"{model}.aic") > 0)

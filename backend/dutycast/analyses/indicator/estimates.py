"""The paper's Table 1: every parameter by name, with its standard error."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dutycast.analyses.indicator.result import IndicatorEstimate
from dutycast.engine.factor.estimation import FactorFit
from dutycast.engine.factor.model import FactorParameters, FactorSpec
from dutycast.engine.factor.points import Layout
from dutycast.engine.factor.precision import on_boundary, standard_errors


class _Entry(NamedTuple):
    name: str
    input: int | None
    label: str
    value: float
    # The entry of the point that can put it on a boundary.
    position: int | None = None


def estimates(fit: FactorFit, inputs: list[str], regimes: list[str]) -> list[IndicatorEstimate]:
    layout, boundary = Layout(fit.spec), on_boundary(fit)

    def entries(parameters: FactorParameters) -> Iterator[_Entry]:
        return _entries(parameters, fit.spec, layout, [name.lower() for name in regimes])

    errors = standard_errors(fit, lambda parameters: np.array([entry.value for entry in entries(parameters)]))
    return [
        IndicatorEstimate(
            name=entry.name,
            input=None if entry.input is None else inputs[entry.input],
            label=entry.label,
            estimate=entry.value,
            standard_error=None if errors is None or np.isnan(errors[row]) else errors[row],
            boundary=entry.position is not None and bool(boundary[entry.position]),
        )
        for row, entry in enumerate(entries(fit.parameters))
    ]


def _entries(
    found: FactorParameters, spec: FactorSpec, layout: Layout, regimes: list[str]
) -> Iterator[_Entry]:
    yield _Entry("alpha0", None, f"Intercept when {regimes[0]}", found.intercept[0])
    yield _Entry("alpha1", None, f"Added to it when {regimes[1]}", found.intercept[1] - found.intercept[0])
    for lag, value in enumerate(found.factor_ar):
        yield _Entry(
            f"phi{lag + 1}", None, f"Autoregression, lag {lag + 1}", value, layout.factor_partials[lag]
        )
    for j in range(1 + spec.switching_variance):
        label = f"Shock variance when {regimes[j]}" if spec.switching_variance else "Shock variance"
        yield _Entry(f"sigma2_eta{j}", None, label, found.variance[j], layout.deviation[j])
    for j in range(2):
        yield _Entry(f"p{j}{j}", None, f"Chance of staying {regimes[j]}", found.staying[j], layout.staying[j])
    for i, lags in enumerate(spec.loading_lags):
        # The first input's loading is 1 by definition.
        for lag in range(i == 0, lags + 1):
            yield _Entry(f"beta{lag}", i, f"Loading, lag {lag}" if lag else "Loading", found.loadings[i, lag])
        for lag, value in enumerate(found.own_ar[i]):
            label = f"Own autoregression, lag {lag + 1}"
            yield _Entry(f"theta{lag + 1}", i, label, value, layout.own_partials[i, lag])
        yield _Entry("sigma2", i, "Own variance", found.own_variance[i], layout.own_deviation[i])

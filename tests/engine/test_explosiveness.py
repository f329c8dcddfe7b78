"""The quick test of stability against the operator's exact spectral radius."""

from dataclasses import replace

import numpy as np
import pytest

from dutycast.engine.experiments.table3 import simulate_table3
from dutycast.engine.spec import Family, Sample, Spec
from dutycast.engine.switching import regimes
from dutycast.engine.switching.estimation import estimate


@pytest.mark.slow
@pytest.mark.parametrize("spec", [Spec(Family.MS_VECM, 2), Spec(Family.MS_VAR, 2), Spec(Family.MS_DAR, 3)])
def test_it_agrees_with_the_spectral_radius_without_finding_it(spec, monkeypatch):
    rng = np.random.default_rng(0)
    fit = estimate(spec, Sample(simulate_table3(200, rng)[0]), rng)
    old, fits = fit.parameters.coefficients, []
    for size in np.geomspace(0.003, 5, 30):
        coefficients = replace(old, lags=old.lags * (1 + size * rng.normal(size=old.lags.shape)))
        fits.append(replace(fit, parameters=replace(fit.parameters, coefficients=coefficients)))
    exact, asked = regimes.stability, []
    expected = [exact(one) >= 1 for one in fits]
    monkeypatch.setattr(regimes, "stability", lambda one: asked.append(one) or exact(one))
    assert [regimes.is_explosive(one) for one in fits] == expected
    assert set(expected) == {True, False}
    assert len(asked) < len(fits) / 2

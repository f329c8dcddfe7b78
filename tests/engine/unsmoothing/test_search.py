from dataclasses import replace

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

from benchmarks.support.unsmoothing import THRESHOLDS, TRUTHS, alternating_sse, exhaustive_sse, simulate
from dutycast.engine.unsmoothing.model import FAMILIES, Sample, fit_given, inverse_roots
from dutycast.engine.unsmoothing.search import profile, search
from tests.reference import reference_results, reference_table


def used(fit):
    return tuple(split and split.indicator for split in (fit.smoothing, fit.process))


@pytest.mark.slow
@pytest.mark.parametrize("family", TRUTHS)
def test_each_family_is_recovered_with_its_returns(family):
    sample, true = simulate(family, 1500, 0)
    fit = min(search(sample, FAMILIES), key=lambda fit: fit.sic(2))
    alpha, gamma, phi = TRUTHS[family]
    assert fit.family == family
    assert used(fit) == (0 if len(alpha) == 2 else None, 1 if len(phi) == 2 else None)
    for split in fit.splits:
        assert split.threshold == pytest.approx(THRESHOLDS[split.indicator], abs=0.05)
    assert fit.alpha == pytest.approx(alpha, abs=0.05)
    assert fit.gamma == pytest.approx(gamma, abs=0.3)
    assert fit.phi == pytest.approx(phi, abs=0.08)
    # The few periods between the true and estimated thresholds are unsmoothed with the other regime's alpha.
    right = np.full(len(true), True)
    if fit.smoothing:
        right = sample.high(fit.smoothing) == (sample.indicators[0] > THRESHOLDS[0])
    assert right.mean() > 0.98
    assert np.sqrt(np.mean((fit.returns - true)[right] ** 2)) < 0.2 * true.std()


@pytest.mark.parametrize("seed", range(6))
def test_smoothing_gives_back_the_input_and_larger_models_fit_no_worse(seed):
    sample, _ = simulate(list(TRUTHS)[seed % 4], 70, seed, alpha_range=(0, 0.99) if seed % 2 else (-0.5, 2.5))
    fits, y = {used(fit): fit for fit in search(sample, FAMILIES)}, sample.reported
    for (smoothing, process), fit in fits.items():
        assert fit.sse <= min(fits[smoothing, None].sse, fits[None, process].sse) * (1 + 1e-9)
        assert all(map(sample.admits, fit.alpha))
        rebuilt = [y[0]]
        for t, true in enumerate(fit.returns):
            low = fit.smoothing and sample.indicators[smoothing, t] <= fit.smoothing.threshold
            alpha = fit.alpha[1 if low else 0]
            rebuilt.append(alpha * rebuilt[-1] + (1 - alpha) * true)
        # An alpha above one compounds rounding error.
        assert rebuilt == pytest.approx(y, abs=1e-12 * max(1, fit.alpha.max()) ** len(y))
        for split in fit.splits:
            assert 0.15 <= (sample.indicators[split.indicator, 1:] > split.threshold).mean() <= 0.85


@pytest.mark.parametrize("seed", range(4))
def test_no_exhaustive_search_does_better(seed):
    sample, _ = simulate(list(TRUTHS)[seed], 40, seed)
    fits = {used(fit): fit for fit in search(sample, FAMILIES)}
    for fit in (fits[None, None], fits[None, 1], fits[0, None], fits[0, 1]):
        with threadpool_limits(1):
            rival = exhaustive_sse(sample, *used(fit), points=40)
        assert 0.99 * rival < fit.sse <= rival * (1 + 1e-9)


@pytest.mark.slow
@pytest.mark.parametrize("family", TRUTHS)
def test_the_papers_alternating_method_never_does_better(family):
    sample, _ = simulate(family, 60, 1)
    sample = replace(sample, indicators=(3 * sample.indicators).round())
    fit = min((fit for fit in search(sample, [family]) if fit.family == family), key=lambda fit: fit.sse)
    for start in (0.1, 0.8):
        assert fit.sse <= alternating_sse(sample, *used(fit), start) * (1 + 1e-9)


@pytest.mark.parametrize("name", ["fhfa_return", "cre_return"])
def test_the_ar_model_has_the_reference_roots(name):
    y = reference_table("reference/smoothed_real_estate_us/quarterly.csv")[name].dropna().to_numpy()
    expected = reference_results("smoothed_real_estate_us")["computed"][name]
    sample = Sample(y, np.empty((0, len(y) - 1)))
    (fit,) = search(sample, FAMILIES)
    assert [fit.phi[0], fit.alpha[0]] == pytest.approx(expected["ar2_inverse_roots"], abs=1e-9)
    assert fit.sse == pytest.approx(expected["ols_ar2_ssr"], rel=1e-10)
    assert fit.gamma[0] * (1 - fit.alpha[0]) == pytest.approx(expected["ols_ar2_const_lag1_lag2"][0])


def test_complex_roots_give_equal_alpha_and_phi():
    y = np.random.default_rng(0).normal(size=300)
    for t in range(2, 300):
        y[t] += y[t - 1] - 0.5 * y[t - 2]
    sample = Sample(y, np.empty((0, 299)))
    (fit,) = search(sample, ["AR"])
    assert inverse_roots(sample) is None
    assert fit.alpha == pytest.approx(fit.phi, abs=1e-5)


def test_fixed_weights_on_several_lags_recover_the_returns():
    true = np.random.default_rng(0).normal(size=50)
    y = true.copy()
    for t in range(3, 50):
        y[t] = 0.4 * y[t - 1] + 0.2 * y[t - 2] + 0.1 * y[t - 3] + 0.3 * true[t]
    fit = fit_given(Sample(y, np.empty((0, 49)), lags=3), "fixed", np.array([[0.4, 0.2, 0.1]]))
    assert fit.returns == pytest.approx(true[3:])


def test_units_do_not_matter_and_the_profile_bottoms_out_at_the_estimate():
    sample, _ = simulate("TAR-TAR", 90, 3)
    scaled = replace(sample, reported=sample.reported * 1e-4 + 5)
    for fit, other in zip(search(sample, FAMILIES), search(scaled, FAMILIES), strict=True):
        assert other.alpha == pytest.approx(fit.alpha, abs=1e-4)
        grid, sums = profile(sample, fit)
        assert sums.min(axis=1) == pytest.approx(fit.sse)
        assert grid[sums.argmin(axis=1)] == pytest.approx(fit.alpha)

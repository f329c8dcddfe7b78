"""The priors' strengths that the data choose, against simulated truth."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import signal, stats

from dutycast.engine.spec import Family, Sample, Spec
from dutycast.engine.switching.tuning import tune


def chosen(spec, prior, changes_from):
    strengths = []
    for rng in np.random.default_rng(0).spawn(7):
        tuned, _ = tune(spec, Sample(changes_from(rng).cumsum(axis=0)), [prior], rng)
        strengths.append(getattr(tuned, prior))
    return np.median(strengths)


def steady(rng):
    return rng.normal(size=(300, 2))


def switching(rng):
    turbulent = (np.cumsum(rng.random(300) < 0.08) % 2)[:, None]
    return rng.normal(size=(300, 2)) * (1 + 4 * turbulent) - 3 * turbulent


@pytest.mark.slow
def test_regimes_are_shrunk_hard_only_where_there_are_none():
    spec = Spec(Family.MS_DVAR, 1)
    assert chosen(spec, "shrinkage", steady) >= 30
    assert chosen(spec, "shrinkage", switching) <= 3


def test_long_lags_are_shrunk_hard_only_where_there_are_none():
    spec = Spec(Family.DVAR, 4)
    assert chosen(spec, "lag_shrinkage", steady) >= 300
    assert (
        chosen(spec, "lag_shrinkage", lambda rng: signal.lfilter([1], [1, 0, 0, 0, -0.7], steady(rng), 0))
        <= 3
    )


def test_persistence_is_not_forced_on_regimes_that_alternate():
    def alternating(rng):
        return steady(rng) + 6 * (np.cumsum(rng.random(300) < 0.8) % 2)[:, None]

    assert chosen(Spec(Family.MS_DVAR, 0), "persistence", alternating) == 0


def test_each_period_is_scored_by_a_fit_to_earlier_ones():
    levels = np.random.default_rng(0).normal(size=200).cumsum()
    _, (trial,) = tune(
        Spec(Family.DAR, 2), Sample(levels[:, None]), ["lag_shrinkage"], np.random.default_rng(0)
    )
    changes, total = np.diff(levels, prepend=np.nan), 0.0
    regressors = np.column_stack([np.ones(200), np.roll(changes, 1), np.roll(changes, 2)])
    for cut in (110, 140, 170):
        errors = changes - regressors @ np.linalg.lstsq(regressors[3:cut], changes[3:cut])[0]
        total += stats.norm.logpdf(errors[cut : cut + 30], scale=errors[3:cut].std()).sum()
    assert (trial.periods, trial.scores[0]) == (90, pytest.approx(total / 90))


def test_a_sample_too_short_to_judge_gets_the_middle_of_the_grid():
    spec, rng = Spec(Family.MS_DVAR, 1), np.random.default_rng(0)
    tuned, (trial,) = tune(spec, Sample(steady(rng)[:23].cumsum(axis=0)), ["shrinkage", "lag_shrinkage"], rng)
    assert tuned == replace(spec, shrinkage=30.0)
    assert set(trial.scores) == {-math.inf}

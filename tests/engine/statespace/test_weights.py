import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from dutycast.models.recommended.weights import weights_from


def errors(*sizes, origins=16):
    return np.multiply.outer(sizes, np.random.default_rng(0).normal(size=(origins, 4)))


def test_the_better_member_wins_the_first_year():
    better, worse = (weights_from(errors(1.0, size))[-1] for size in (0.7, 2.0))
    assert better[1, 0] > 0.95
    assert worse[1, 0] < 0.1
    assert_allclose(better.sum(axis=0), 1)


def test_weights_use_only_errors_known_at_their_origin():
    past = errors(1.0, 0.9, 1.2)
    changed = past.copy()
    changed[1, 10:] *= 5
    assert_array_equal(weights_from(changed)[:11], weights_from(past)[:11])


def test_a_member_with_no_record_has_no_weight():
    assert_array_equal(weights_from(errors(1.0, np.nan))[:, 0], 1)
    assert_array_equal(weights_from(errors(1.0, 1.0, origins=0))[:, 0], 1)


def test_a_clear_lead_is_not_handed_back_within_the_forecast():
    regression = weights_from(errors(1.0, 0.7))[-1, 1]
    assert regression[0] > 0.95
    assert -np.diff(regression).min() < 0.1

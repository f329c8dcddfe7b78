"""Each odd case is refused as input with a known code, or gives a result and a page with no NaN."""

import pytest

from dutycast.analyses.registry import KINDS
from dutycast.errors import InputError
from tests.analyses.odd_cases import ODDITIES, RAN, odd_case, try_case

SHORT, SMALL, CONSTANT = "too_few_periods", "value_too_small", "constant_series"
# By seed. Every other case must run. `python -m tests.analyses.odd_cases 12` lists the outcomes.
REFUSED = {
    "forecast": {3: SMALL, 4: CONSTANT, 10: SHORT},
    "backtest": dict.fromkeys([0, 1, 2, 4, 6], SHORT),
    "revision": {1: SMALL, 8: SMALL, 9: SMALL, 10: SHORT},
    "diagnostics": {8: SHORT, 10: SHORT},
    "equilibrium": {0: SHORT, 7: SMALL, 8: SHORT, 9: SHORT},
    "equilibrium-power": {3: "cannot_calibrate", 4: SHORT, 8: SMALL, 11: CONSTANT},
    "forecast-errors": dict.fromkeys([1, 5, 8], SHORT),
    "indicator": dict.fromkeys([3, 4, 5, 10, 11], SHORT),
    "unsmoothing": {0: "not_returns", 6: SHORT, 10: "not_returns", 11: "not_returns"},
}
# The first seeds do not draw the family `growth`.
GROWTH = {"forecast": [78, 86], "backtest": [45, 58], "revision": [30, 41]}
CASES = [
    (kind, seed, REFUSED.get(kind, {}).get(seed, RAN))
    for kind in KINDS
    for seed in [*range(12), *GROWTH.get(kind, [])]
]


def marked():
    """A quick run has the first case of each kind with each outcome."""
    seen = set()
    for kind, seed, outcome in CASES:
        yield pytest.param(kind, seed, outcome, marks=pytest.mark.slow if (kind, outcome) in seen else ())
        seen.add((kind, outcome))


@pytest.mark.parametrize(("kind", "seed", "outcome"), list(marked()))
@pytest.mark.slow
def test_odd_data_are_refused_or_analysed(kind, seed, outcome):
    assert try_case(kind, seed) == outcome


def test_the_cases_that_run_cover_every_kind_and_oddity():
    ran = [
        (kind, {one.title for one in odd_case(kind, seed)[1].values()})
        for kind, seed, outcome in CASES
        if outcome == RAN
    ]
    odd = [kind for kind, oddities in ran if oddities != {"plain"}]
    assert [kind for kind in KINDS if odd.count(kind) < 6] == []
    assert set().union(*(oddities for _, oddities in ran)) >= set(ODDITIES)
    assert all("'growth'" in str(odd_case(kind, seed)[0]) for kind in GROWTH for seed in GROWTH[kind])


@pytest.mark.parametrize(("kind", "seed"), [("indicator", 22), ("forecast", 26)])
def test_values_whose_squares_vanish_are_refused(kind, seed):
    request, data = odd_case(kind, seed)
    with pytest.raises(InputError, match="too little to model"):
        KINDS[kind].resolve(KINDS[kind].request.model_validate(request), data)

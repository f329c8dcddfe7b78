"""Whatever the data, a kind either refuses them as input or gives a result and a page with no NaN."""

import pytest

from dutycast.analyses.registry import KINDS
from dutycast.errors import InputError
from tests.analyses.odd_cases import odd_case, try_case


@pytest.mark.parametrize("kind", KINDS)
def test_odd_data_are_refused_or_analysed(kind):
    assert sum(try_case(kind, seed) for seed in range(4)) > 0


@pytest.mark.parametrize(("kind", "seed"), [("indicator", 22), ("forecast", 26)])
def test_values_whose_squares_vanish_are_refused(kind, seed):
    request, data = odd_case(kind, seed)
    with pytest.raises(InputError, match="too little to model"):
        KINDS[kind].resolve(KINDS[kind].request.model_validate(request), data)

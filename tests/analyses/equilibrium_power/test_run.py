"""The power study against the paper's tables, and as a job that is split up."""

import json

import numpy as np
import pytest

from benchmarks.support.equilibrium_systems import CASES
from dutycast.analyses.equilibrium_power import EQUILIBRIUM_POWER
from dutycast.analyses.equilibrium_power.parts import SET_UP, tasks_for
from dutycast.analyses.local import run_locally
from dutycast.engine.threads import one_thread
from dutycast.errors import CancelledError, InputError
from tests.analyses.markets import series

pytestmark = pytest.mark.slow


def study(data=None, **fields):
    request, result = run_locally(EQUILIBRIUM_POWER, EQUILIBRIUM_POWER.request(**fields), data or {})
    assert EQUILIBRIUM_POWER.resolve(request, data or {}) == request
    stored = EQUILIBRIUM_POWER.result.model_validate_json(result.model_dump_json())
    json.dumps(EQUILIBRIUM_POWER.view(request, stored).model_dump(), allow_nan=False)
    assert sum(one.rate for one in stored.conclusions.values()) == pytest.approx(1)
    return stored


def test_a_design_reproduces_the_papers_cells():
    result = study(design={"periods": 100, "p00": 0.5, "p11": 0.5}, replications=150, hansen_replications=3)
    rates = {one.name: one for one in result.tests if one.model != "error_correction"}
    paper = {
        "ADF": 0.924,
        "Johansen trace": 0.947,
        "SupLR": 0.170,
        "RESET": 0.262,
        "White": 0.200,
        "BDS": 0.503,
    }
    for name, rate in paper.items():
        assert rates[name].rate == pytest.approx(rate, abs=3 * np.sqrt(rate * (1 - rate) / 150)), name
    assert (rates["AIC"].replications, rates["Hansen M=4"].replications) == (150, 3)
    assert (result.process.truth, result.simulated) == ("switching", True)


def test_the_number_of_workers_changes_nothing():
    fields = {"design": {"periods": 40, "phi0": 1.0}, "replications": 55, "hansen_replications": 0}
    with one_thread():
        alone = study(**fields)
    assert alone == study(**fields)
    assert alone.process.truth == "none"
    assert alone.conclusions["none"].rate > 0.85


def test_a_study_is_calibrated_to_the_series():
    levels = CASES["Paper, phi0 = 0, (0.5, 0.5)"][1](1, 300, np.random.default_rng(0))[0]
    data = {name: series(name, column) for name, column in zip("yx", levels.T, strict=True)}
    choices = [{"name": name, "transform": "none"} for name in data]
    result = study(data, series=choices, replications=20, hansen_replications=0)
    on, off = result.process.regimes
    assert (result.process.periods, result.process.unit, result.simulated) == (300, "month", False)
    assert (sum(on.lags), sum(off.lags)) == (pytest.approx(0, abs=0.25), pytest.approx(1))
    assert result.conclusions["switching"].rate > 0.7


def test_a_part_stops_once_cancelled():
    def cancelled():
        raise CancelledError

    request = EQUILIBRIUM_POWER.resolve(EQUILIBRIUM_POWER.request(), {})
    tasks = tasks_for(request, EQUILIBRIUM_POWER.run_part(request, {}, SET_UP, lambda: None))
    assert (len(tasks), tasks[-1]["stop"]) == (50, 2500)
    with pytest.raises(CancelledError):
        EQUILIBRIUM_POWER.run_part(request, {}, tasks[-1], cancelled)


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ({"design": {"beta": -2}}, "bad_design"),
        ({"design": {}, "series": [{"name": "duty"}]}, "design_and_series"),
        ({"deterministic": "trend"}, "needs_series"),
    ],
)
def test_refusals(fields, code):
    with pytest.raises(InputError) as refusal:
        EQUILIBRIUM_POWER.resolve(EQUILIBRIUM_POWER.request(**fields), {})
    assert refusal.value.code == code

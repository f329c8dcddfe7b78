"""The verdict claims no more than the calibrated confidence set shows."""

import pytest

from dutycast.analyses.backtest import BACKTEST
from tests.analyses.backtest.races import backtest
from tests.analyses.markets import market

MODELS = [{"family": "last-year"}, {"family": "flat"}]


@pytest.fixture(scope="module")
def race():
    return backtest(market(144), models=MODELS, window=84, draws=100)


def with_p_values(result, paper, calibrated):
    """For the model with the larger loss."""
    rows = [row.model_dump() for row in result.losses]
    for row in rows:
        worse = row["mape"] == max(other["mape"] for other in rows if other["horizon"] == row["horizon"])
        row.update(mcs_p=paper if worse else 1, mcs_p_calibrated=calibrated if worse else 1)
    return BACKTEST.result.model_validate({**result.model_dump(), "losses": rows})


def verdict(request, result):
    lead, figures, standing, *_ = BACKTEST.view(request, result).sections[0].blocks
    assert lead.text == BACKTEST.summary(request, result)
    return (
        lead.text,
        {one.label: one.value for one in figures.figures}.get("Could be the best"),
        standing.text,
    )


@pytest.mark.parametrize(
    ("paper", "calibrated", "ending", "kept", "standing"),
    [
        (0.01, 0.1, "could be chance.", "2 of 2", "No model can be ruled out"),
        (0.5, 0.09, "unlikely to be chance.", "1 of 2", "Ruled out as the best"),
    ],
)
def test_the_verdict_follows_the_calibrated_set(race, paper, calibrated, ending, kept, standing):
    request, result = race
    found = verdict(request, with_p_values(result, paper, calibrated))
    assert (found[0][-len(ending) :], found[1], found[2][: len(standing)]) == (ending, kept, standing)


def test_origins_enough_only_for_the_paper_s_set_give_no_verdict():
    request, result = backtest(market(144), models=MODELS, window=106, draws=100)
    row = result.losses[-1]
    assert (row.origins, row.mcs_p is None, row.mcs_p_calibrated) == (27, False, None)
    lead, kept, standing = verdict(request, result)
    assert "too few to tell" in lead
    assert kept is None
    assert "at least 30 origins" in standing
    assert any("none at 12 months" in notice.message for notice in result.warnings)


def test_a_result_stored_without_the_calibrated_set_claims_nothing(race):
    request, result = race
    stored = with_p_values(result, 0.01, 0.01).model_dump(
        exclude={"years_ahead": True, "losses": {"__all__": {"mcs_p_calibrated"}}}
    )
    old = BACKTEST.result.model_validate(stored)
    lead, kept, standing = verdict(request, old)
    assert "no reliable test" in lead
    assert kept is None
    assert "Run it again" in standing
    assert "calibrated" not in BACKTEST.view(request, old).model_dump_json()

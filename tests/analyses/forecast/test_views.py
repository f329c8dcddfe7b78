import json
from dataclasses import replace

import plotly.graph_objects as go
import pytest

from dutycast.analyses.forecast import FORECAST
from dutycast.engine.spec import Family
from dutycast.wording import amount
from tests.analyses.markets import forecast, market

DATA = market()
SIX = DATA | {f"other {name}": replace(one, name=f"other {name}") for name, one in market(seed=2).items()}
CASES = {
    "bands": (DATA, {"replications": 12}),
    "one switching model": (DATA, {"model": {"family": "MS-VECM"}, "replications": 12}),
    "a plain rule": (DATA, {"model": {"family": "last-year"}}),
    "a combination": (
        DATA,
        {"model": {"family": "combination", "members": [{"family": "MS-dAR"}, {"family": "flat"}]}},
    ),
    "newer values": (DATA | {"sales": replace(DATA["sales"], values=DATA["sales"].values[:-20])}, {}),
    "three years": (market(12, "Q"), {}),
    "quarterly": (market(120, "Q"), {"fiscal_year_start": 2, "model": {"regimes": 3}}),
    "six series": (SIX, {"model": {"family": "VECM", "rank": 2, "deterministic": "restricted_trend"}}),
    "one series": (
        {"duty": DATA["duty"]},
        {"horizon": 1, "response_horizon": 1, "events": [{"period": "2010-01"}]},
    ),
    "dummies": (
        DATA,
        {"series": [{"name": "duty", "transform": "none", "seasonal": "dummies"}, {"name": "sales"}]},
    ),
}


def blocks_of(parents):
    for parent in parents:
        for block in parent.blocks:
            yield from blocks_of(block.tabs) if block.type == "tabs" else [block]


def checked_blocks(request, result):
    """The view of a result that has been stored and read back."""
    view = FORECAST.view(request, FORECAST.result.model_validate_json(result.model_dump_json()))
    json.dumps(view.model_dump(), allow_nan=False)
    blocks = list(blocks_of(view.sections))
    ids = [block.id for block in blocks if block.type in ("chart", "table")]
    assert len(ids) == len(set(ids))
    assert all(
        len(row) == len(block.columns) for block in blocks if block.type == "table" for row in block.rows
    )
    return blocks


@pytest.mark.slow
@pytest.mark.parametrize("case", CASES)
def test_every_figure_is_valid_plotly(case):
    data, fields = CASES[case]
    charts = [block for block in checked_blocks(*forecast(data, **fields)) if block.type == "chart"]
    assert len(charts) >= 4
    for chart in charts:
        go.Figure(chart.figure)


@pytest.mark.slow
@pytest.mark.parametrize("lags", [0, 2])
@pytest.mark.parametrize("family", Family)
def test_every_family_has_a_page(family, lags):
    blocks = checked_blocks(*forecast(DATA, model={"family": family, "lags": lags}))
    assert (
        any(block.type == "chart" and block.id == "regime-probabilities" for block in blocks)
        == family.switches
    )


def test_the_headline_gives_two_years_the_regime_and_every_warning():
    data = {**DATA, "sales": replace(DATA["sales"], values=DATA["sales"].values[5:])}
    request, result = forecast(data, currency="AUD")
    lead, _, regime, *rest = FORECAST.view(request, result).sections[0].blocks
    for year in result.fiscal_years[:2]:
        assert year.label in lead.text
        assert amount(year.central, "AUD") in lead.text
    assert regime.figures[0].label == "Regime in December 2019"
    assert any(block.tone == "warning" and "trimmed" in block.text for block in rest)


def test_users_text_is_escaped_in_figures():
    data = {name: replace(one, title=f"<i>{name}</i>", unit="<i>%{x}") for name, one in DATA.items()}
    figures = json.dumps([block.figure for block in checked_blocks(*forecast(data)) if block.type == "chart"])
    assert "&lt;i&gt;duty" in figures
    assert "<i>" not in figures
    assert "%{x}" not in figures

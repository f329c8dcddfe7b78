import pytest

from dutycast.analyses.forecast import FORECAST
from dutycast.analyses.forecast.cautions import comparison_cautions
from tests.analyses.markets import forecast, market

DATA = market()


def tables(request, result):
    sections = FORECAST.view(request, result).sections
    return {block.id: block for section in sections for block in section.blocks if block.type == "table"}


def test_the_linear_fit_is_what_the_linear_family_gives():
    _, switching = forecast(DATA, model={"family": "MS-VECM", "lags": 2})
    _, linear = forecast(DATA, model={"family": "VECM", "lags": 2})
    assert linear.linear_fit is None
    assert switching.linear_fit.nobs == switching.fit.nobs
    assert switching.linear_fit.sic == pytest.approx(linear.fit.sic)
    better = linear.fit.model_copy(update={"aic": switching.fit.aic - 1, "sic": switching.fit.sic - 1})
    assert [notice.code for notice in comparison_cautions(switching.fit, better)] == ["linear_preferred"]
    assert not list(comparison_cautions(better, switching.fit))


def test_common_lags_are_shown_once_with_equations_as_columns():
    request, result = forecast(DATA, model={"family": "MSAI-VECM", "lags": 1})
    shown = tables(request, result)
    assert not any("Lag 1" in row[0] for key in ("1", "2") for row in shown[f"coefficients-{key}"].rows)
    row = shown["coefficients-common"].rows[1]
    for cell, fit in ((row[1], result.linear_fit), (row[4], result.fit)):
        assert cell.value == fit.regimes[0].lags[0][0][1]
        assert cell.below == pytest.approx(cell.value / fit.standard_errors.regimes[0].lags[0][0][1])

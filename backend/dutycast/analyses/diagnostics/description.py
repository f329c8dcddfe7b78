"""One series at a time: moments, unit roots, changing volatility, seasonality and outliers."""

import warnings

import numpy as np
from scipy.special import chdtri
from statsmodels.stats.diagnostic import het_arch
from statsmodels.tsa.stattools import adfuller

from dutycast.analyses.diagnostics.result import Description, Outlier, Seasonality, UnitRootTest
from dutycast.engine.adjustment.seasonal import MINIMUM_YEARS, seasonality_p_value
from dutycast.engine.arrays import Floats
from dutycast.engine.cointegration.rank_tests import LEVEL
from dutycast.models.evidence import Outcome

ARCH_LAGS = 3
OUTLIER_SCORE = 4.0
# Residuals this small, relative to the series' movement, are rounding error.
_EXACT = 1e-9


def describe(values: Floats, per_year: int) -> Description:
    spread = float(values.std())
    moves = spread > _EXACT * np.abs(values).max()
    standard = (values - values.mean()) / (spread or 1.0)
    return Description(
        mean=values.mean(),
        standard_deviation=values.std(ddof=1),
        skewness=np.mean(standard**3) if moves else None,
        kurtosis=np.mean(standard**4) if moves else None,
        adf=_unit_root(standard, "c", per_year) if moves else None,
        adf_no_constant=_unit_root(values / spread, "n", per_year) if moves else None,
        arch=_arch(standard) if moves else None,
    )


def integration_order(levels: Description, differences: Description) -> int | None:
    tests = (levels.adf, differences.adf)
    return next((order for order, test in enumerate(tests) if test and test.p_value < LEVEL), None)


def seasonality(
    unadjusted: Floats, adjusted: Floats, method: str, first_season: int, per_year: int
) -> Seasonality:
    testable, treated = len(adjusted) >= MINIMUM_YEARS * per_year, method != "none"
    last_year = np.roll((unadjusted - adjusted)[-per_year:], first_season + len(adjusted))
    return Seasonality(
        method=method,
        p_value=seasonality_p_value(unadjusted, per_year) if testable else None,
        remaining_p_value=seasonality_p_value(adjusted, per_year) if testable and treated else None,
        factors=last_year.tolist() if treated else [],
    )


def outliers(name: str, adjusted: Floats, periods: list[str]) -> list[Outlier]:
    """Extreme changes. The one that merely undoes an outlier is not listed again."""
    changes = np.diff(adjusted)
    surprises = changes - np.median(changes)
    spread = 1.4826 * np.median(np.abs(surprises))
    if spread <= _EXACT * np.abs(surprises).max():
        # A series that seldom moves, such as a policy rate.
        spread = surprises.std()
    if spread <= _EXACT * np.abs(adjusted).max():
        return []
    found, rebound = [], None
    for position in np.flatnonzero(np.abs(surprises) > OUTLIER_SCORE * spread):
        if position == rebound:
            continue
        last = position + 1 == len(changes)
        undone = None if last else bool(surprises[position + 1] / surprises[position] <= -0.5)
        rebound = position + 1 if undone else None
        found.append(
            Outlier(
                series=name,
                period=periods[position + 1],
                change=changes[position],
                score=surprises[position] / spread,
                reversed=undone,
            )
        )
    return found


def _unit_root(values: Floats, terms: str, per_year: int) -> UnitRootTest | None:
    with warnings.catch_warnings():
        # An exact fit raises numerical warnings, and is caught below.
        warnings.simplefilter("ignore")
        statistic, p_value, critical, details = adfuller(
            values, min(per_year, len(values) // 5), terms, autolag="BIC", store=True
        )
    if not np.isfinite(statistic) or details.resols.resid.std() < _EXACT:
        return None
    return UnitRootTest(
        statistic=statistic, critical_value=critical["5%"], p_value=p_value, lags=details.usedlag
    )


def _arch(values: Floats) -> Outcome | None:
    """Engle's test on the residuals of an AR(1)."""
    design = np.column_stack([np.ones(len(values) - 1), values[:-1]])
    residuals = values[1:] - design @ np.linalg.lstsq(design, values[1:])[0]
    if np.ptp(np.abs(residuals[ARCH_LAGS:])) < _EXACT:
        return None
    with warnings.catch_warnings():
        # Its F form, which is not used, may divide by zero.
        warnings.simplefilter("ignore")
        statistic, p_value, *_ = het_arch(residuals, nlags=ARCH_LAGS)
    return Outcome(statistic=statistic, critical_value=chdtri(ARCH_LAGS, LEVEL), p_value=p_value)

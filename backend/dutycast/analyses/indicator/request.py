"""What a coincident indicator is asked for."""

from typing import Literal

from pydantic import Field

from dutycast.data.request import Request
from dutycast.engine.factor.model import FactorSpec


class IndicatorRequest(Request):
    """The first series gives the indicator its sign and scale."""

    preset: Literal["general", "financial"] = Field(
        default="general",
        description="`financial` builds Bhar and Hamori's inputs from four series, in this order: a share price "
        "index, its dividend yield, its P/E ratio and a short rate. Yield and rate are in per cent a year.",
    )
    levels: list[str] = Field(
        default=[], max_length=10, description="Series that enter as they are, not in changes."
    )
    centre: bool = Field(default=True, description="Whether each input's mean is taken out.")
    factor_lags: int = Field(
        default=1, ge=0, le=4, description="The order of the indicator's autoregression."
    )
    own_lags: int = Field(default=1, ge=0, le=4, description="The order of each input's own autoregression.")
    loading_lags: int = Field(
        default=0, ge=0, le=4, description="Lags of the indicator on which inputs load."
    )
    lagging: list[str] = Field(
        default=[], max_length=10, description="The series that have those lagged loadings. By default, all."
    )
    switching_variance: bool = Field(default=True, description="If not, only the intercept switches.")
    real_roots: bool = Field(
        default=False, description="Rules out autoregressions that cycle, as Kim and Nelson do."
    )
    lasting_regimes: bool = Field(
        default=False, description="Prefers a fit in which each regime is more likely to go on than to end."
    )
    starts: int = Field(default=32, ge=2, le=200)

    def spec(self) -> FactorSpec:
        lagging = self.lagging or self.series_names()
        lags = tuple(self.loading_lags * (name in lagging) for name in self.series_names())
        return FactorSpec(lags, self.factor_lags, self.own_lags, self.switching_variance, self.real_roots)

    def regime_names(self) -> list[str]:
        return ["Calm", "Turbulent"] if self.switching_variance else ["Strong", "Weak"]

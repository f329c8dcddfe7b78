"""What the analyst adds to a forecast request: scenarios and adjustments."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from dutycast.records import Options, PeriodText

FiscalYearText = Annotated[str, Field(pattern=r"^[12][0-9]{3}(?:-[0-9]{2})?$", examples=["2026-27", "2026"])]
Amount = Annotated[float, Field(ge=-1e30, le=1e30)]
ByPeriod = Annotated[dict[PeriodText, Amount], Field(max_length=240)]
ByYear = Annotated[dict[FiscalYearText, Amount], Field(max_length=40)]
Method = Literal["effect", "conditional"]


class Assumption(Options):
    """One series' future. Periods and years that it does not name are free."""

    series: str = Field(min_length=1, max_length=200)
    measure: Literal["level", "total", "growth", "off_baseline"] = Field(
        default="level",
        description="`level` is a period's value or a year's average, and `total` is a year's sum. `growth` is "
        "per cent on a year earlier, and `off_baseline` is per cent above the baseline.",
    )
    periods: ByPeriod = Field(default={})
    fiscal_years: ByYear = Field(default={}, description="Spread over the year by the baseline's profile.")


class HeldRegime(Options):
    regime: int = Field(ge=1, le=4, description="From 1, calmest first.")
    start: PeriodText
    end: PeriodText


class Scenario(Options):
    name: str = Field(default="Scenario", min_length=1, max_length=80)
    paths: dict[str, ByPeriod] = Field(
        default={}, max_length=10, description="[series][period]: levels in the series' own units."
    )
    assumptions: list[Assumption] = Field(default=[], max_length=60)
    regimes: list[HeldRegime] = Field(default=[], max_length=10)
    method: Method | None = Field(
        default=None,
        description="`effect` is what the drivers' change costs, other things equal. `conditional` is what to expect "
        "if you see it. By default `effect` for the recommended forecast, unless a regime or the target is stated.",
    )
    drivers_respond: bool = Field(
        default=False,
        description="Under `effect`, unstated drivers move as they usually do with the stated ones.",
    )

    def states_only_drivers(self, target: str) -> bool:
        return not self.regimes and all(one.series != target for one in self.stated)

    @property
    def stated(self) -> list[Assumption]:
        """`paths` and `assumptions` in one form."""
        return [Assumption(series=name, periods=path) for name, path in self.paths.items()] + self.assumptions


class Adjustment(Options):
    """A change to the target from outside the model. Periods already collected get none of it."""

    name: str = Field(default="Adjustment", min_length=1, max_length=80)
    kind: Literal["policy", "judgement"] = "policy"
    amount: Amount | None = Field(
        default=None,
        description="In the target's units and in equal parts by period: the total from `start` to `end`, "
        "or with no `end` the amount in each full year.",
    )
    percent: float | None = Field(
        default=None, ge=-100, le=1000, description="Of the model's own forecast in each period."
    )
    start: PeriodText
    end: PeriodText | None = None
    author: str = Field(default="", max_length=80)
    reason: str = Field(default="", max_length=1000)

    @model_validator(mode="after")
    def _has_one_size(self) -> Self:
        if (self.amount is None) == (self.percent is None):
            raise ValueError("Give the adjustment an amount or a percentage, and not both.")
        return self

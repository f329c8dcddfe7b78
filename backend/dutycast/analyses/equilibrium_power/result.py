"""What a power study gives."""

from typing import Literal

from pydantic import Field

from dutycast.analyses.equilibrium.result import Conclusion, Question, Subject
from dutycast.records import Record, Result


class Incidence(Record):
    rate: float = Field(description="A share of the replications.")
    standard_error: float = Field(description="Its Monte Carlo error.")
    replications: int


class RejectionRate(Incidence):
    """At the 5% level. For AIC, how often it prefers two regimes."""

    name: str
    model: Subject
    question: Question


class SimulatedRegime(Record):
    intercept: float
    lags: list[float] = Field(description="The weights of the equilibrium error's own lags.")
    standard_deviation: float
    stay: float
    share: float = Field(description="Of periods, in the long run.")
    half_life: float | None


class SimulatedProcess(Record):
    truth: Conclusion = Field(description="The conclusion that would be right.")
    periods: int
    unit: Literal["period", "month", "quarter", "year"]
    series: int
    regimes: list[SimulatedRegime]
    stationarity_radius: float


class EquilibriumPowerResult(Result):
    process: SimulatedProcess
    conclusions: dict[Conclusion, Incidence] = Field(
        description="How often an equilibrium test ends in each."
    )
    tests: list[RejectionRate]

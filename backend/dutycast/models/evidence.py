"""The evidence behind a choice of lags and rank, as results record it."""

from pydantic import Field

from dutycast.engine.spec import PriorName
from dutycast.models.choice import Criterion
from dutycast.records import Record


class Outcome(Record):
    statistic: float
    critical_value: float = Field(description="At the 5% level.")
    p_value: float


class RankHypothesis(Record):
    rank: int = Field(description="The most long-run relations that the hypothesis allows.")
    eigenvalue: float
    trace: Outcome
    max_eigen: Outcome


class RankEvidence(Record):
    lags: int
    nobs: int
    trace_rank: int = Field(description="The lowest rank that the trace test does not reject at 5%.")
    max_eigen_rank: int
    hypotheses: list[RankHypothesis]


class Candidate(Record):
    """A model's fit on the sample that it shares with the others in its list."""

    family: str
    lags: int
    rank: int | None
    nobs: int
    loglik: float
    free_parameters: int
    aic: float
    sic: float


class PriorTrial(Record):
    """How an 'auto' strength was chosen: by fits to earlier parts of the sample, scored on later ones."""

    prior: PriorName
    chosen: float
    strengths: list[float]
    log_scores: list[float | None] = Field(
        description="The mean one-step predictive log score of each strength; null where none could be fitted."
    )
    periods: int = Field(description="How many periods were scored.")


class Selection(Record):
    criterion: Criterion | None = Field(default=None, description="Null where the lags were given.")
    candidates: list[Candidate] = Field(default=[], description="The lags that the criterion compared.")
    rank_test: RankEvidence | None = Field(default=None, description="Null where no rank had to be chosen.")
    priors: list[PriorTrial] = Field(default=[], description="The strengths that were left to the data.")

"""What to estimate, and on which data."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Literal

from dutycast.engine.arrays import Floats

PriorName = Literal["shrinkage", "lag_shrinkage", "persistence"]


class Block(StrEnum):
    """A group of parameters that switches with the regime, or does not."""

    INTERCEPT = "intercept"
    ADJUSTMENT = "adjustment"
    LAGS = "lags"
    COVARIANCE = "covariance"
    EXOGENOUS = "exogenous"


class Deterministic(StrEnum):
    """Johansen's five cases. A restricted term enters only through the cointegrating relations."""

    NONE = "none"
    RESTRICTED_CONSTANT = "restricted_constant"
    UNRESTRICTED_CONSTANT = "unrestricted_constant"
    RESTRICTED_TREND = "restricted_trend"
    UNRESTRICTED_TREND = "unrestricted_trend"

    @property
    def restricts(self) -> bool:
        return self.startswith("restricted")


class Transitions(StrEnum):
    """What the transition probabilities depend on: nothing, or last period's value of one of these."""

    CONSTANT = "constant"
    EQUILIBRIUM = "equilibrium"
    LEADING = "leading"


class Family(StrEnum):
    VECM = "VECM"
    MS_VECM = "MS-VECM"
    MSAI_VECM = "MSAI-VECM"
    VAR = "VAR"
    MS_VAR = "MS-VAR"
    DVAR = "dVAR"
    MS_DVAR = "MS-dVAR"
    DAR = "dAR"
    MS_DAR = "MS-dAR"

    @property
    def switches(self) -> bool:
        return self.startswith("MS")

    @property
    def linear(self) -> "Family":
        return Family(self.rpartition("-")[2])

    @property
    def corrects_errors(self) -> bool:
        return self.endswith("VECM")

    @property
    def differenced(self) -> bool:
        return self.linear is not Family.VAR

    @property
    def univariate(self) -> bool:
        return self.linear is Family.DAR


@dataclass(frozen=True)
class Spec:
    """`lags` counts lags of the explained variable: differences, or levels in a VAR.

    `regimes` and `switching` default to the family's own. `beta[series][relation]` fixes the cointegrating
    vectors; otherwise Johansen's procedure gives `rank` of them. `switching_mean` is Hamilton's form, in which
    the intercept block holds each regime's mean.

    The priors are counts of pseudo-observations: `shrinkage` of the pooled model in each regime, `lag_shrinkage`
    of zero at the second lag (and more at longer ones), and `persistence` of moves from each regime.
    """

    family: Family = Family.MS_VECM
    lags: int = 1
    regimes: int | None = None
    switching: frozenset[Block] | None = None
    switching_mean: bool = False
    deterministic: Deterministic = Deterministic.UNRESTRICTED_CONSTANT
    rank: int = 1
    beta: tuple[tuple[float, ...], ...] | None = None
    switching_beta: bool = False
    student: bool = False
    transitions: Transitions = Transitions.CONSTANT
    shrinkage: float = 0.0
    lag_shrinkage: float = 0.0
    persistence: float = 0.0

    @cached_property
    def regime_count(self) -> int:
        return (self.regimes or 2) if self.family.switches else 1

    @cached_property
    def switching_blocks(self) -> frozenset[Block]:
        if self.regime_count == 1:
            return frozenset(Block)
        if self.switching is not None:
            return self.switching
        if self.switching_mean:
            return frozenset({Block.INTERCEPT})
        blocks = frozenset(Block) - {Block.EXOGENOUS}
        return blocks - {Block.LAGS} if self.family is Family.MSAI_VECM else blocks

    @cached_property
    def relation_count(self) -> int:
        if not self.family.corrects_errors:
            return 0
        return self.rank if self.beta is None else len(self.beta[0])

    @cached_property
    def own_relations(self) -> bool:
        """Whether each regime has `relation_count` relations of its own."""
        return self.switching_beta and self.regime_count > 1 and self.relation_count > 0

    def relations_of(self, regime: int) -> slice:
        """The regime's columns in `Relations` and in alpha."""
        first = regime * self.relation_count * self.own_relations
        return slice(first, first + self.relation_count)

    @cached_property
    def has_priors(self) -> bool:
        """Whether a prior has anything to act on."""
        on_regimes = self.regime_count > 1 and (self.shrinkage > 0 or self.persistence > 0)
        return on_regimes or (self.lags > 1 and self.lag_shrinkage > 0)

    @cached_property
    def memory(self) -> int:
        """How many earlier regimes a period's density depends on, as it does when lagged means switch."""
        switching = self.regime_count > 1 and Block.INTERCEPT in self.switching_blocks
        return self.lags if self.switching_mean and switching else 0

    @cached_property
    def order(self) -> int:
        """How many past levels the model reads."""
        return self.lags + self.family.differenced


@dataclass(frozen=True, eq=False)
class Sample:
    """`values[period, series]` are transformed and seasonally adjusted levels, with the target first.

    `exogenous[period, regressor]` starts at the same period and may run past the end, into the forecast; where
    it stops short its last row is held. The likelihood conditions on at least `presample` periods, which lets
    models with different lags share a sample. `leading[period, series]` may move the transition probabilities.
    """

    values: Floats
    exogenous: Floats | None = None
    presample: int = 0
    leading: Floats | None = None

    @property
    def exogenous_count(self) -> int:
        return 0 if self.exogenous is None else self.exogenous.shape[1]

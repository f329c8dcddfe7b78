"""The `model` object of a request, and the engine's Spec that it stands for."""

from typing import Self

import numpy as np
from pydantic import Field

from dutycast.analyses.kind import Options
from dutycast.engine.spec import Block, Deterministic, Family, Spec
from dutycast.errors import InputError


class ModelChoice(Options):
    family: Family | None = Field(default=None, description="MS-VECM, or MS-dAR for a single series.")
    lags: int | None = Field(
        default=None, ge=0, le=24, description="Lagged differences, or lagged levels in a VAR."
    )
    regimes: int | None = Field(default=None, ge=1, le=4, description="2 in a switching family.")
    switching: list[Block] | None = Field(
        default=None, max_length=len(Block), description="What differs by regime; the family's own if unset."
    )
    switching_mean: bool = Field(default=False, description="Hamilton's form: the mean switches at once.")
    deterministic: Deterministic = Deterministic.UNRESTRICTED_CONSTANT
    rank: int | None = Field(default=None, ge=0, le=10, description="The number of long-run relations.")
    beta: list[list[float]] | None = Field(
        default=None, max_length=10, description="Fixed cointegrating vectors, as beta[series][relation]."
    )
    label: str | None = Field(default=None, min_length=1, max_length=80)

    def resolved(self, series_count: int, field: str = "model") -> Self:
        """A copy with every default filled in. `field` is where the object sits in its request."""
        family = self.family or (Family.MS_VECM if series_count > 1 else Family.MS_DAR)
        self._check_family(family, series_count, field)
        filled = self.model_copy(update={"family": family, "rank": self._rank(family, series_count, field)})
        spec = filled.spec()
        switching = [block for block in Block if block in spec.switching_blocks]
        return filled.model_copy(
            update={
                "lags": spec.lags,
                "regimes": spec.regime_count,
                "switching": switching if spec.regime_count > 1 else None,
            }
        )

    def spec(self) -> Spec:
        return Spec(
            family=self.family or Family.MS_VECM,
            lags=1 if self.lags is None else self.lags,
            regimes=self.regimes,
            switching=frozenset(self.switching) if self.switching else None,
            switching_mean=self.switching_mean,
            deterministic=self.deterministic,
            rank=1 if self.rank is None else self.rank,
            beta=None if self.beta is None else tuple(tuple(row) for row in self.beta),
        )

    @property
    def name(self) -> str:
        spec = self.spec()
        return self.label or f"{spec.family}({spec.lags})"

    def _check_family(self, family: Family, series_count: int, field: str) -> None:
        if family.corrects_errors and series_count < 2:
            raise _refusal(
                f"{field}.family",
                f"A {family} needs at least two series.",
                "Add a driver, or choose dAR or MS-dAR.",
            )
        if not family.switches and ((self.regimes or 1) > 1 or self.switching or self.switching_mean):
            option = "switching" if self.switching else "switching_mean" if self.switching_mean else "regimes"
            raise _refusal(
                f"{field}.{option}",
                f"A {family} has one regime, so nothing in it switches.",
                f"Choose MS-{family}, or leave '{option}' out.",
            )
        if family.switches and self.regimes != 1 and self.switching == []:
            raise _refusal(
                f"{field}.switching",
                "Regimes must differ in something.",
                f"Name at least one of: {', '.join(Block)}.",
            )
        if not family.corrects_errors and self.deterministic.startswith("restricted"):
            raise _refusal(
                f"{field}.deterministic",
                f"A {family} has no long-run relation to hold a restricted term.",
                "Use none, unrestricted_constant or unrestricted_trend.",
            )
        if not family.corrects_errors and self.beta is not None:
            raise _refusal(
                f"{field}.beta", f"A {family} has no long-run relation.", "Leave beta out, or choose a VECM."
            )

    def _rank(self, family: Family, series_count: int, field: str) -> int | None:
        if not family.corrects_errors:
            return None
        if self.beta is None:
            if (self.rank or 0) > series_count:
                raise _refusal(
                    f"{field}.rank",
                    f"{series_count} series cannot have {self.rank} long-run relations.",
                    f"Use a rank of at most {series_count}.",
                )
            return 1 if self.rank is None else self.rank
        widths = {len(row) for row in self.beta}
        if len(self.beta) != series_count or len(widths) != 1 or not 1 <= max(widths) <= series_count:
            raise _refusal(
                f"{field}.beta",
                f"beta needs a row for each of the {series_count} series and a column for each relation.",
                "For one relation among three series, write [[1], [-1], [-1]].",
            )
        rank = max(widths)
        if self.rank not in (None, rank):
            raise _refusal(
                f"{field}.rank", f"The rank is {self.rank}, but beta implies {rank}.", "Leave the rank out."
            )
        if np.linalg.matrix_rank(np.array(self.beta)) < rank:
            raise _refusal(
                f"{field}.beta", "A column of beta is zero or repeats the others.", "Correct or remove it."
            )
        return rank


def _refusal(field: str, message: str, remedy: str) -> InputError:
    return InputError("bad_model", message, remedy, field=field)

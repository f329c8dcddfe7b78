"""Johansen's reduced-rank regression, in his five deterministic cases."""

from dataclasses import dataclass

import numpy as np

from dutycast.engine.arrays import Floats
from dutycast.engine.fit import Relations
from dutycast.engine.least_squares import triangular_factor
from dutycast.engine.spec import Deterministic, Sample

_UNRESTRICTED_TERMS = {
    Deterministic.NONE: 0,
    Deterministic.RESTRICTED_CONSTANT: 0,
    Deterministic.UNRESTRICTED_CONSTANT: 1,
    Deterministic.RESTRICTED_TREND: 1,
    Deterministic.UNRESTRICTED_TREND: 2,
}


@dataclass(frozen=True, eq=False)
class Johansen:
    """Eigenvalues descend. `vectors[variable, relation]` ends with the restricted term's row, if there is one."""

    deterministic: Deterministic
    nobs: int
    eigenvalues: Floats
    vectors: Floats

    @property
    def max_eigen(self) -> Floats:
        """The statistics for rank r against r + 1, for r = 0, 1, ..."""
        return -self.nobs * np.log1p(-self.eigenvalues)

    @property
    def trace(self) -> Floats:
        """The statistics for rank r against full rank."""
        return np.cumsum(self.max_eigen[::-1])[::-1]

    def relations(self, rank: int) -> Relations:
        """Normalised so that the first `rank` series form an identity matrix."""
        vectors = self.vectors[:, :rank]
        if rank:
            vectors = np.linalg.solve(vectors[:rank].T, vectors.T).T.astype(float)
            vectors[:rank] = np.eye(rank)
        case, none = self.deterministic, np.zeros(rank)
        return Relations(
            beta=vectors[: len(vectors) - case.restricts],
            constant=vectors[-1] if case is Deterministic.RESTRICTED_CONSTANT else none,
            trend=vectors[-1] if case is Deterministic.RESTRICTED_TREND else none,
        )


def lagged(values: Floats, first: int, lags: int) -> list[Floats]:
    """Lags 1 to `lags` of the rows from `first` on."""
    return [values[first - lag : len(values) - lag] for lag in range(1, lags + 1)]


def differences(values: Floats) -> Floats:
    """Row t is the change into period t. Row 0 is zero, and is never read."""
    changes = np.zeros_like(values)
    np.subtract(values[1:], values[:-1], out=changes[1:])
    return changes


def johansen(
    sample: Sample, lags: int, deterministic: Deterministic, within: Floats | None = None
) -> Johansen:
    """`lags` counts lagged differences. Given `within[series, k]`, the levels are replaced by those combinations."""
    values, changes = sample.values, differences(sample.values)
    first = max(lags + 1, sample.presample)
    time = np.arange(first, len(values), dtype=float)[:, None]
    terms = [np.ones_like(time), time]
    unrestricted = _UNRESTRICTED_TERMS[deterministic]
    short_run = [*terms[:unrestricted], *lagged(changes, first, lags)]
    if sample.exogenous is not None:
        short_run.append(sample.exogenous[first : len(values)])
    levels = values[first - 1 : -1] if within is None else values[first - 1 : -1] @ within
    long_run = [levels, terms[unrestricted]] if deterministic.restricts else [levels]

    upper = triangular_factor(np.hstack([*short_run, *long_run, changes[first:]]))
    width, series = levels.shape[1] + deterministic.restricts, values.shape[1]
    partialled = upper[-width - series :, -width - series :]
    # The squared canonical correlations are s / (1 + s), for the squared singular values s of this ratio.
    ratio = np.linalg.solve(partialled[width:, width:].T, partialled[:width, width:].T).T
    directions, singular, _ = np.linalg.svd(ratio, full_matrices=False)
    return Johansen(
        deterministic=deterministic,
        nobs=len(time),
        eigenvalues=singular**2 / (1 + singular**2),
        vectors=np.linalg.solve(partialled[:width, :width], directions).astype(float),
    )

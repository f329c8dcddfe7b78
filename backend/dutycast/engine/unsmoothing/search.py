"""The least-squares minimum of each model, over alpha and every admissible threshold.

The paper alternates between its two equations, which stops at local minima. Here every threshold is tried at
each point of a grid of alphas, the best points descend to their exact minima, and the thresholds are tried
again there until nothing improves. A larger model also starts from the minima of those that it nests.
"""

from collections.abc import Callable, Collection, Sequence
from functools import cached_property

import numpy as np

from dutycast.engine.arrays import Bools, Floats, Ints
from dutycast.engine.kernels.thresholds import descend, scan
from dutycast.engine.threads import parallel_map
from dutycast.engine.unsmoothing.model import GAP, Family, Fit, Sample, Split, fit_given, inverse_roots

_LINE_POINTS, _SQUARE_POINTS = 144, 20
_STARTS = 32


def alpha_grid(sample: Sample, points: int) -> Floats:
    """Even in the root of |1 - alpha|, since the fit changes fastest near one. A wider range gets more points."""
    lowest, highest = sample.alpha_range
    sides = [(1, 1 - lowest, max(1 - highest, GAP))] + (
        [(-1, GAP, highest - 1)] if highest >= 1 + GAP else []
    )
    parts = []
    for sign, first, last in sides:
        count = max(points, round(points * abs(first**0.5 - last**0.5) / (1 - GAP**0.5)))
        parts.append(1 - sign * np.linspace(first**0.5, last**0.5, count) ** 2)
    return np.asarray(np.clip(np.concatenate(parts), lowest, highest))


def equal_pairs(grid: Floats) -> Floats:
    return np.column_stack([grid, grid])


def all_pairs(grid: Floats) -> Floats:
    return np.column_stack([np.repeat(grid, len(grid)), np.tile(grid, len(grid))])


class Surface:
    """A sample's sums of squares, in units of the variance of its reported returns."""

    def __init__(self, sample: Sample) -> None:
        self.sample = sample
        y = sample.reported[sample.lags - 1 :]
        self.variance = float(y.var())
        y = (y - y.mean()) / y.std()
        self._lagged = np.column_stack([y[2:], y[1:-1], y[:-2]])
        signals = sample.indicators[:, sample.lags :]
        self._orders = np.ascontiguousarray(np.argsort(signals, axis=1, kind="stable"))
        self._sorted = np.take_along_axis(signals, self._orders, axis=1)
        distinct = np.diff(self._sorted, axis=1, append=np.inf) > 0
        self._allowed: Bools = distinct & sample.leaves_enough(np.arange(1, sample.nobs + 1))

    @cached_property
    def thresholds(self) -> list[Floats]:
        return [self.sample.thresholds(indicator) for indicator in range(len(self._orders))]

    @cached_property
    def usable(self) -> list[int]:
        """The indicators that can split the sample."""
        return [int(indicator) for indicator in np.flatnonzero(self._allowed.any(axis=1))]

    def states(self, indicator: int | None, most: int | None = None) -> Floats:
        """[threshold, period]: 1 where smoothing is high. `most` thins the thresholds evenly."""
        if indicator is None:
            return np.zeros((1, self.sample.nobs + 1))
        thresholds = self.thresholds[indicator]
        if most and len(thresholds) > most:
            thresholds = thresholds[np.linspace(0, len(thresholds) - 1, most).round().astype(int)]
        return (self.sample.signal(indicator) > thresholds[:, None]).astype(np.float64)

    def scan(self, states: Floats, processes: Sequence[int], alphas: Floats) -> tuple[Floats, Ints]:
        """[process, threshold, alphas]: the least sums, and their splits. A last process has no split."""
        shape = (len(processes) + 1, len(states), len(alphas))
        sse, splits = np.empty(shape), np.zeros(shape, dtype=np.int64)
        rows = list(processes)
        scan(self._lagged, states, self._orders[rows], self._allowed[rows], alphas, sse, splits)
        return sse, splits

    def minimum(
        self,
        family: Family,
        smoothing: int | None,
        process: int | None,
        grid: Floats,
        scanned: tuple[Floats, Ints],
        nested: Sequence[Fit] = (),
    ) -> Fit:
        """`scanned` is [threshold, alphas] over the grid's pairs, which are equal if smoothing does not switch."""
        states, (sse, splits) = self.states(smoothing), scanned
        pairs = equal_pairs(grid) if smoothing is None else all_pairs(grid)
        shape = (len(states), len(grid), -1)
        cuts, points = np.divmod(_promising(sse.reshape(shape)), len(pairs))
        alphas, positions = pairs[points], splits[cuts, points]
        seeds = [np.resize(fit.alpha, 2) for fit in nested]
        best = np.inf
        while True:
            values = self._descend(states[cuts], process, positions, alphas)
            order = np.argsort(values, kind="stable")
            if values[order[0]] >= best - 1e-10:
                break
            best = values[order[0]]
            alpha, cut, position = alphas[order[0]], cuts[order[0]], positions[order[0]]
            distinct = order[np.diff(values[order], prepend=-np.inf) > 1e-8]
            pairs = np.vstack([*seeds, alphas[distinct[: 8 - len(seeds)]]])
            sse, splits = (part[0] for part in self.scan(states, [] if process is None else [process], pairs))
            cuts, points = np.divmod(_least(sse.ravel(), _STARTS // 2), len(pairs))
            alphas, positions = pairs[points], splits[cuts, points]
        alpha = np.clip(alpha, *self.sample.alpha_range)
        return fit_given(
            self.sample,
            family,
            alpha[: 1 if smoothing is None else 2, None],
            None if smoothing is None else Split(smoothing, float(self.thresholds[smoothing][cut])),
            None if process is None else Split(process, float(self._sorted[process, position])),
        )

    def _descend(self, states: Floats, process: int | None, positions: Ints, alphas: Floats) -> Floats:
        regimes = np.zeros((len(alphas), self.sample.nobs), dtype=np.bool_)
        if process is not None:
            regimes[:] = self.sample.signal(process)[1:] > self._sorted[process, positions][:, None]
        lowest, highest = self.sample.alpha_range
        limits = np.where((alphas < 1)[..., None], [max(1 - highest, GAP), 1 - lowest], [1 - highest, -GAP])
        values = np.empty(len(alphas))
        descend(self._lagged, states, regimes, limits, alphas, values)
        return values


def _least(values: Floats, count: int) -> Ints:
    return np.argpartition(values, count)[:count] if len(values) > count else np.arange(len(values))


def _promising(sse: Floats) -> Ints:
    """The lowest points of [threshold, high, low], and the lowest floors of valleys, as flat positions."""
    floor = np.ones(sse.shape, dtype=np.bool_)
    floor[:, 1:] &= sse[:, 1:] <= sse[:, :-1]
    floor[:, :-1] &= sse[:, :-1] <= sse[:, 1:]
    floor[:, :, 1:] &= sse[:, :, 1:] <= sse[:, :, :-1]
    floor[:, :, :-1] &= sse[:, :, :-1] <= sse[:, :, 1:]
    floors, flat = np.flatnonzero(floor), sse.ravel()
    return np.union1d(_least(flat, _STARTS), floors[_least(flat[floors], _STARTS)])


def fit_linear(surface: Surface) -> Fit:
    """The AR model. Of its two equally good solutions, the one with the larger admissible alpha."""
    sample = surface.sample
    for root in inverse_roots(sample) or ():
        if sample.admits(root):
            return fit_given(sample, "AR", np.array([[root]]))
    grid = alpha_grid(sample, _LINE_POINTS)
    sse, splits = surface.scan(surface.states(None), [], equal_pairs(grid))
    return surface.minimum("AR", None, None, grid, (sse[0], splits[0]))


def search(
    sample: Sample, families: Collection[Family], progress: Callable[[float], None] = lambda _: None
) -> list[Fit]:
    """The AR model, and each threshold family asked for on every usable indicator or pair of them."""
    surface = Surface(sample)
    linear, usable = fit_linear(surface), surface.usable
    both = "TAR-TAR" in families
    by_process: list[Fit] = []
    if both or "AR-TAR" in families:
        line = alpha_grid(sample, _LINE_POINTS)
        sse, splits = surface.scan(surface.states(None), usable, equal_pairs(line))
        by_process = [
            surface.minimum("AR-TAR", None, process, line, (sse[row], splits[row]), [linear])
            for row, process in enumerate(usable)
        ]

    def with_smoothing(smoothing: int) -> list[Fit]:
        progress(usable.index(smoothing) / len(usable))
        grid, processes = alpha_grid(sample, _SQUARE_POINTS), usable if both else []
        sse, splits = surface.scan(surface.states(smoothing), processes, all_pairs(grid))
        single = surface.minimum("TAR-AR", smoothing, None, grid, (sse[-1], splits[-1]), [linear])
        return [single] + [
            surface.minimum(
                "TAR-TAR", smoothing, process, grid, (sse[row], splits[row]), [single, by_process[row]]
            )
            for row, process in enumerate(processes)
        ]

    groups = parallel_map(with_smoothing, usable if both or "TAR-AR" in families else [])
    fits = by_process + [fit for group in groups for fit in group]
    return [linear, *(fit for fit in fits if fit.family in families)]


def profile(sample: Sample, fit: Fit) -> tuple[Floats, Floats]:
    """Alphas, and [regime, alpha] the least sum of squares with that regime's alpha held there."""
    surface = Surface(sample)
    grid = np.union1d(alpha_grid(sample, 46 if fit.smoothing else 100), fit.alpha)
    states = surface.states(fit.smoothing.indicator if fit.smoothing else None)
    pairs = all_pairs(grid) if fit.smoothing else equal_pairs(grid)
    sse = surface.scan(states, [fit.process.indicator] if fit.process else [], pairs)[0][0].min(axis=0)
    if not fit.smoothing:
        return grid, surface.variance * sse[None]
    square = sse.reshape(len(grid), -1)
    return grid, surface.variance * np.array([square.min(axis=1), square.min(axis=0)])

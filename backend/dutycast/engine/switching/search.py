"""The search for the highest sound peak of a likelihood that has many peaks and no upper bound.

Starts climb in waves: informed ones, random ones, and then neighbours of the best peaks so far. Each wave knows
only the waves before it, so the result does not depend on how it is shared between threads.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dutycast.engine.arrays import Bools, Floats, Ints
from dutycast.engine.fit import SearchReport
from dutycast.engine.kernels.ascent import COLLAPSED, CONVERGED, OUTRUN, SAME_PEAK, Climbs, Stopping, climb
from dutycast.engine.switching.design import smallest_regime
from dutycast.engine.switching.problem import Problem
from dutycast.engine.switching.starts import informed_starts, nearby_starts, random_starts
from dutycast.engine.threads import parallel_map, thread_count

_LARGEST_WAVE, _PARENTS = 192, 16
# A regime's smallest variance in any direction, relative to the pooled model's, below which it has collapsed.
# A large regime may lie far below the pooled variance honestly, since one wild month can inflate that.
_VARIANCE_FLOOR_SMALL_REGIME, _VARIANCE_FLOOR, _SMALL_REGIME_SHARE = 0.05, 1e-7, 0.25


@dataclass(frozen=True)
class Effort:
    """How hard to search. A rugged likelihood gets more starts than a smooth one.

    The search ends once it has made `starts_per_peak` starts for each peak that it has met, sound or not, since
    it last found a higher one, and `starts_per_coefficient` for each coefficient that switches; or else after
    `most_starts` in all. A wave has at least `wave` starts.
    """

    informed: bool = True
    wave: int = 48
    starts_per_peak: float = 24.0
    starts_per_coefficient: float = 0.0
    most_starts: int = 6000
    patience: float = 15.0
    tolerance: float = 1e-10


@dataclass(frozen=True, eq=False)
class Summit:
    """The winner's point, and `peaks[peak, regime, period]`: the best peaks' probabilities, highest first."""

    point: Floats
    objective: float
    peaks: Floats
    report: SearchReport


def _select(climbs: Climbs, rows: slice | Ints) -> Climbs:
    return Climbs._make(field[rows] for field in climbs)


def _advance(problem: Problem, climbs: Climbs, stopping: Stopping, guessed: bool) -> Climbs:
    def advance_rows(rows: tuple[int, int]) -> None:
        work, trail = problem.new_work(), np.empty((4, problem.point_size))
        chunk = _select(climbs, slice(*rows))
        climb(problem.shape, problem.tables, problem.prior, work, trail, stopping, guessed, chunk)

    count, threads = len(climbs.points), thread_count()
    if threads == 1 or count < 8:
        advance_rows((0, count))
    else:
        chunks = min(8 * threads, count // 4)
        parallel_map(advance_rows, pairwise(count * chunk // chunks for chunk in range(chunks + 1)))
    return climbs


def climb_from(problem: Problem, guesses: Floats, stopping: Stopping) -> Climbs:
    count = len(guesses)
    endings, steps = np.zeros((2, count), dtype=np.int64)
    points = np.zeros((count, problem.point_size))
    climbs = Climbs(points, np.array(guesses, dtype=float, order="C"), np.empty(count), endings, steps)
    return _advance(problem, climbs, stopping, guessed=True)


def is_sound(problem: Problem, climbs: Climbs) -> Bools:
    """Whether every regime has enough observations and a covariance that has not collapsed."""
    shape = problem.shape
    counts = climbs.probabilities.sum(axis=2)
    enough = counts + problem.prior.weight >= smallest_regime(problem.spec, problem.design.layout)
    sound: Bools = (climbs.endings != COLLAPSED) & enough.all(axis=1)
    first = shape.regimes * shape.equations * shape.regressors
    whiteners = climbs.points[sound, first : first + shape.regimes * shape.equations**2]
    whiteners = whiteners.reshape(-1, shape.regimes, shape.equations, shape.equations)
    precision = np.linalg.eigvalsh(whiteners @ whiteners.transpose(0, 1, 3, 2))[:, :, -1]
    small = (counts[sound] < _SMALL_REGIME_SHARE * shape.periods) & (not shape.shared_covariance)
    sound[sound] = (precision * np.where(small, _VARIANCE_FLOOR_SMALL_REGIME, _VARIANCE_FLOOR) < 1).all(
        axis=1
    )
    return sound


def single_regime_point(problem: Problem) -> Floats:
    if not (problem.shape.student or problem.prior.moments.size):
        return problem.pooled_point()
    climbs = climb_from(
        problem, np.ones((1, 1, problem.shape.periods)), Stopping(2000, 1e-10, -math.inf, 0.0)
    )
    return np.asarray(climbs.points[0])


def refine(problem: Problem, guess: Floats) -> tuple[Floats, Floats] | None:
    """The point and probabilities of the peak above one guess, unless it is degenerate."""
    climbs = climb_from(problem, guess[None], Stopping(400, 1e-4, -math.inf, 0.0))
    return (climbs.points[0], climbs.probabilities[0]) if is_sound(problem, climbs)[0] else None


class _Peaks:
    """The sound endings so far, highest first."""

    def __init__(self, problem: Problem, patience: float) -> None:
        self.problem, self.patience = problem, patience
        self.found: Climbs | None = None
        self.distinct: Climbs | None = None
        self.starts = self.degenerate = 0
        self.degenerate_heights: set[float] = set()

    @property
    def best(self) -> float:
        return -math.inf if self.found is None else float(self.found.objectives[0])

    @property
    def met(self) -> int:
        return len(self.degenerate_heights) + (0 if self.distinct is None else len(self.distinct.points))

    def new_guesses(self, count: int, rng: np.random.Generator) -> Floats:
        """Some near the highest peaks, and more of those once there are several. The rest at random."""
        if self.distinct is None:
            return random_starts(self.problem, count, rng)
        parents = self.distinct.probabilities[:_PARENTS]
        nearby = nearby_starts(parents, count // 2 if len(parents) > 2 else count // 6, rng)
        return np.concatenate([nearby, random_starts(self.problem, count - len(nearby), rng)])

    def add(self, guesses: Floats) -> None:
        wave = climb_from(self.problem, guesses, Stopping(400, 1e-4, self.best, self.patience))
        self.starts += len(guesses)
        finished = (wave.endings != OUTRUN).nonzero()[0]
        if not len(finished):
            return
        wave = _select(wave, finished) if len(finished) < len(guesses) else wave
        sound = is_sound(self.problem, wave)
        if not sound.all():
            self.degenerate += int((~sound).sum())
            self.degenerate_heights.update(wave.objectives[~sound].round(1).tolist())
            wave = _select(wave, sound.nonzero()[0])
        if len(wave.points):
            if self.found is not None:
                wave = Climbs._make(np.concatenate(pair) for pair in zip(self.found, wave, strict=True))
            self.found = _select(wave, np.argsort(-wave.objectives, kind="stable"))
            heights = self.found.objectives
            steps_down = np.concatenate([[math.inf], heights[:-1] - heights[1:]])
            self.distinct = _select(self.found, (steps_down > SAME_PEAK).nonzero()[0])


def search(
    problem: Problem, effort: Effort, rng: np.random.Generator, warm: Floats | None = None
) -> Summit | None:
    """`warm[guess, regime, period]` are extra starts. None where every start ends degenerate."""
    peaks = _Peaks(problem, effort.patience)
    if warm is not None:
        peaks.add(warm)
    if effort.informed:
        peaks.add(informed_starts(problem))
    last_rise = peaks.starts
    least = effort.starts_per_coefficient * problem.shape.equations * problem.shape.switching
    while peaks.starts < effort.most_starts:
        owed = max(effort.starts_per_peak * peaks.met, least) - (peaks.starts - last_rise)
        if owed <= 0:
            break
        count = min(max(effort.wave, int(owed / 2)), _LARGEST_WAVE, effort.most_starts - peaks.starts)
        before = peaks.best
        peaks.add(peaks.new_guesses(count, rng))
        if peaks.best > before + SAME_PEAK:
            last_rise = peaks.starts
    if peaks.found is None or (distinct := peaks.distinct) is None:
        return None

    for place in range(len(distinct.points)):
        finish = Stopping(5000, effort.tolerance, -math.inf, 0.0)
        winner = _advance(problem, _select(distinct, np.array([place])), finish, guessed=False)
        # A slow climb may turn out to be sliding toward a collapse.
        if is_sound(problem, winner)[0]:
            report = SearchReport(
                starts=peaks.starts,
                agreeing=int(
                    (np.abs(peaks.found.objectives - distinct.objectives[place]) < 2 * SAME_PEAK).sum()
                ),
                degenerate=peaks.degenerate,
                optima=len(distinct.points) - place,
                converged=bool(winner.endings[0] == CONVERGED),
            )
            return Summit(
                winner.points[0], float(winner.objectives[0]), distinct.probabilities[place:], report
            )
    return None

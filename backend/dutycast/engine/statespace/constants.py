"""What was learnt across many taxes. `python -m benchmarks.constants` chooses these again."""

from dataclasses import dataclass

# A usual error in a year's total, and a usual swing in its growth.
TYPICAL = 0.05


@dataclass(frozen=True)
class Dynamics:
    """Rates are a year's, and variances are multiples of a year's noise.

    A `swing` is the typical distance of a year's growth from its long-run mean.
    """

    level_noise: float = 1.52
    # As a multiple of the level's.
    spurt_noise: float = 1.74
    spurt_fade: float = 0.801
    # The weight on last year's values, for each unit of unevenness in the seasons.
    lumpy: float = 2.03
    usual_growth: float = 0.0526
    # The most that long-run growth moves toward the usual, in its standard errors. The trend must not chase a boom.
    growth_pull: float = 0.334
    trend_pull: float = 0.711
    # The share of the gap to the trend that closes in a year.
    reversion: float = 0.213
    # Growth given up for each unit of swing, since busts are deeper than booms.
    lean: float = 0.685


@dataclass(frozen=True)
class Spread:
    """The first year's width is `size` for a tax whose errors are typical. The next five are powers."""

    size: float = 0.05
    by_record: float = 0.507
    by_unrest: float = 0.443
    calm: float = 0.0144
    by_frequency: float = 0.0982
    by_horizon: float = 0.599
    # The share of the last half-year's revision to the forecast that may yet be undone.
    news: float = 0.508
    # The deviation of the logarithm of each path's own scale.
    tails: float = 0.429


DYNAMICS, SPREAD = Dynamics(), Spread()

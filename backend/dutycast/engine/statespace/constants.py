"""What was learnt across many taxes. `python -m benchmarks.constants` chooses these again."""

from dataclasses import dataclass

# A usual error in a year's total, and a usual swing in its growth.
TYPICAL = 0.05


@dataclass(frozen=True)
class Dynamics:
    """Rates are a year's, and variances are multiples of a year's noise.

    A tax's `cycle` is the typical distance of a year's growth from its long-run mean, less what is only noise.
    """

    level_noise: float = 1.54
    # As a multiple of the level's.
    spurt_noise: float = 1.87
    spurt_fade: float = 0.811
    # The weight on last year's values, for each unit of unevenness in the seasons.
    lumpy: float = 2.04
    usual_growth: float = 0.0528
    # The most that long-run growth moves toward the usual, in its standard errors. The trend must not chase a boom.
    growth_pull: float = 0.455
    trend_pull: float = 0.748
    # The share of the gap to the trend that closes in a year.
    reversion: float = 0.213
    # Growth given up for each unit of cycle, since busts are deeper than booms.
    lean: float = 0.7


@dataclass(frozen=True)
class Spread:
    """The first year's width is `size` for a tax whose errors are typical. Each `by_` is a power."""

    size: float = 0.048
    by_record: float = 0.513
    by_unrest: float = 0.471
    # The width falls away where growth swings less than this.
    calm: float = 0.0141
    # A quarter's error is less noise than a month's, so more of it lasts.
    by_frequency: float = 0.0926
    by_horizon: float = 0.617
    # The share of the last half-year's revision to the forecast that may yet be undone.
    news: float = 0.556
    # The deviation of the logarithm of each path's own scale.
    tails: float = 0.417


DYNAMICS, SPREAD = Dynamics(), Spread()

"""How often each confidence set drops one of several equally good models, and how often it drops a bad one."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import lfilter

from benchmarks.common import one_blas_thread, print_table
from dutycast.engine.arrays import Floats
from dutycast.engine.scoring.calibrated_set import calibrated_set
from dutycast.engine.scoring.confidence_set import confidence_set

SAMPLES, REPLICATIONS, LEVEL = 1000, 400, 0.1
DESIGNS = ("Independent", "Correlated", "Heavy tails", "Volatile", "Families", "Slow")
# Origins, horizon, periods in a year and models.
SHAPES = [
    *((origins, 12, 12, 10) for origins in (30, 35, 49, 61, 109)),
    *((49, 12, 12, models) for models in (2, 5, 16)),
    (35, 3, 12, 10),
    (61, 3, 12, 10),
    (61, 24, 12, 10),
    (120, 48, 12, 10),
    (12, 4, 4, 10),
    (20, 4, 4, 10),
    (20, 1, 4, 10),
    (12, 1, 1, 10),
]


def persistent(shocks: Floats, root: float) -> Floats:
    """A stationary autoregression along the second axis, with the shocks' variance."""
    scaled = np.concatenate([shocks[:, :1], shocks[:, 1:] * np.sqrt(1 - root**2)], axis=1)
    return lfilter([1], [1, -root], scaled, axis=1)


def log_errors(design: str, origins: int, horizon: int, per_year: int, models: int) -> Floats:
    """`[sample, origin, model]` in the total over the horizon, with the same distribution for every model."""
    rng = np.random.default_rng([DESIGNS.index(design), origins, horizon, models])
    periods, months = origins + horizon - 1, 12 / per_year
    volatility = np.exp(0.6 * persistent(rng.standard_normal((SAMPLES, periods, 1)), 0.95**months))

    def shocks(count: int) -> Floats:
        shape = (SAMPLES, periods, count)
        drawn = rng.standard_t(3, shape) / np.sqrt(3) if design == "Heavy tails" else rng.normal(size=shape)
        return drawn * volatility if design == "Volatile" else drawn

    def totals(count: int, weights: Floats) -> Floats:
        return sliding_window_view(shocks(count), horizon, axis=1) @ (weights / np.linalg.norm(weights))

    def own(count: int) -> Floats:
        return persistent(shocks(count)[:, :origins], (0.95 if design == "Slow" else 0.8) ** months)

    if design == "Independent":
        return totals(models, np.ones(horizon))
    mistakes = own(models)
    if design == "Families":
        family = (np.arange(models) >= models // 2).astype(int) + (np.arange(models) == models - 1)
        mistakes = np.sqrt(0.95) * own(3)[:, :, family] + np.sqrt(0.05) * mistakes
    # A shock to a random walk stays in every later period of the total.
    return np.sqrt(0.75) * totals(1, np.arange(horizon, 0.0, -1)) + np.sqrt(0.25) * mistakes


def dropped(method, errors: Floats, horizon: int) -> Floats:
    """`[sample, model]`, on absolute percentage errors of about 8%."""
    rng = np.random.default_rng(0)
    return (
        np.array([method(one, horizon, rng, REPLICATIONS) for one in np.abs(np.expm1(0.1 * errors))]) < LEVEL
    )


def main() -> None:
    one_blas_thread()
    rows = []
    for origins, horizon, per_year, models in SHAPES:
        errors = {design: log_errors(design, origins, horizon, per_year, models) for design in DESIGNS}
        first, base = np.arange(models) == 0, errors["Correlated"]
        sizes = [dropped(calibrated_set, each, horizon).any(axis=1) for each in errors.values()]
        powers = [
            dropped(calibrated_set, bad, horizon)[:, 0] for bad in (base * (1 + first), base + 2 * first)
        ]
        papers = dropped(confidence_set, base, horizon).any(axis=1)
        unit = {12: "mo", 4: "q", 1: "y"}[per_year]
        shares = [f"{100 * each.mean():.0f}" for each in (*sizes, papers, *powers)]
        rows.append([origins, f"{horizon} {unit}", models, *shares])
    print_table(
        ["Origins", "Total", "Models", *DESIGNS, "Paper's set", "Power: doubled", "Power: biased"], rows
    )


if __name__ == "__main__":
    main()

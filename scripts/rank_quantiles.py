"""Simulates the limiting distributions of Johansen's rank tests, and writes the engine's table of quantiles.

With k common trends each statistic is a function of (∫F dW')' (∫F F')⁻¹ (∫F dW'), where W is a Brownian motion in
k dimensions and F depends on the deterministic case. Random walks stand in for W. Their bias is of order 1/steps,
so each walk is also read at half the steps, and the quantiles are extrapolated from the two.

    python scripts/rank_quantiles.py
"""

from pathlib import Path

import numpy as np
import pandas as pd

TABLE = Path(__file__).parents[1] / "backend/dutycast/engine/cointegration/rank_quantiles.csv"
DRAWS, BATCH, STEPS, MOST_TRENDS, SEED = 200_000, 250, 600, 10, 0
LEVELS = (0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975, 0.99, 0.999)
# How many powers of time are regressors, how many of those are partialled out, and how many walks they replace.
CASES = {
    "none": (0, 0, 0),
    "restricted_constant": (1, 0, 0),
    "unrestricted_constant": (2, 1, 1),
    "restricted_trend": (2, 1, 0),
    "unrestricted_trend": (3, 2, 1),
}


def statistics(shocks):
    """`[draw, case, trends, test]` from `shocks[draw, walk, step]`."""
    draws, _, steps = shocks.shape
    powers = np.linspace(-1, 1, steps) ** np.arange(3)[:, None]
    walks = np.cumsum(shocks, axis=2) - shocks
    regressors = np.concatenate([np.broadcast_to(powers, (draws, 3, steps)), walks], axis=1)
    squares, products = regressors @ regressors.mT, regressors @ shocks.mT
    found = np.empty((draws, len(CASES), MOST_TRENDS, 2))
    for case, (terms, partialled, replaced) in enumerate(CASES.values()):
        kept = [*range(terms), *range(3, 3 + MOST_TRENDS)]
        # The factor is triangular, so its leading rows serve every smaller number of trends.
        scores = np.linalg.solve(np.linalg.cholesky(squares[:, kept][:, :, kept]), products[:, kept])
        for trends in range(1, MOST_TRENDS + 1):
            block = scores[:, partialled : terms + trends - replaced, :trends]
            roots = np.linalg.eigvalsh(block.mT @ block)
            found[:, case, trends - 1] = np.column_stack([roots.sum(axis=1), roots[:, -1]])
    return found


def main():
    rng, fine, coarse = np.random.default_rng(SEED), [], []
    for _ in range(DRAWS // BATCH):
        shocks = rng.standard_normal((BATCH, MOST_TRENDS, STEPS))
        fine.append(statistics(shocks))
        coarse.append(statistics((shocks[..., ::2] + shocks[..., 1::2]) / np.sqrt(2)))
    fine, coarse = (np.quantile(np.concatenate(each), LEVELS, axis=0) for each in (fine, coarse))
    index = pd.MultiIndex.from_product(
        [CASES, range(1, MOST_TRENDS + 1), ["trace", "max_eigen"]], names=["case", "trends", "test"]
    )
    limits = (fine**2 / coarse).reshape(len(LEVELS), -1).T
    pd.DataFrame(limits, index, LEVELS).to_csv(TABLE, float_format="%.5g")


if __name__ == "__main__":
    main()

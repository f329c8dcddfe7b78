"""Known processes, and plain versions of the model to test against."""

import numpy as np

from dutycast.engine.unsmoothing.model import Sample

# Alpha, gamma and phi, high regime first. Smoothing follows indicator 0 at -0.3, and returns indicator 1 at 0.4.
TRUTHS = {
    "AR": ([0.7], [1.0], [0.2]),
    "AR-TAR": ([0.7], [2.0, -1.5], [-0.3, 0.3]),
    "TAR-AR": ([0.4, 0.85], [1.0], [0.2]),
    "TAR-TAR": ([0.4, 0.85], [2.0, -1.5], [-0.3, 0.3]),
}
THRESHOLDS = (-0.3, 0.4)


def simulate(family, count, seed, indicators=2, **options):
    """A sample, and the true returns from its second period on."""
    rng = np.random.default_rng(seed)
    alpha, gamma, phi = (np.resize(values, 2) for values in TRUTHS[family])
    z = rng.normal(size=(indicators, count - 1)).round(2)
    y, r = np.zeros(count), np.zeros(count)
    for t in range(1, count):
        s, j = int(z[0, t - 1] <= THRESHOLDS[0]), int(z[1, t - 1] <= THRESHOLDS[1])
        r[t] = gamma[j] + phi[j] * r[t - 1] + 2 * rng.normal()
        y[t] = alpha[s] * y[t - 1] + (1 - alpha[s]) * r[t]
    return Sample(y, z, **options), r[1:]


def regimes(sample, indicator):
    """Every admissible sequence of high regimes, for the periods from the second on."""
    if indicator is None:
        return [np.zeros(len(sample.reported) - 1, dtype=bool)]
    z = sample.indicators[indicator]
    return [z > c for c in np.unique(z) if sample.trim <= (z[1:] > c).mean() <= 1 - sample.trim + 1e-12]


def errors(y, alpha, smoothing, process, coefficients=None):
    """v and the return equation's coefficients, which are estimated unless given."""
    weight = 1 - np.where(smoothing, alpha[0], alpha[-1])
    r = (y[1:] - (1 - weight) * y[:-1]) / weight
    high = process[1:]
    design = np.column_stack([high, high * r[:-1], ~high, ~high * r[:-1]])
    if coefficients is None:
        coefficients = np.linalg.lstsq(design * weight[1:, None], r[1:] * weight[1:])[0]
    return weight[1:] * (r[1:] - design @ coefficients), coefficients


def alternating_sse(sample, smoothing, process, start=0.5):
    """The paper's method: each equation in turn with the other held, until the fit settles."""
    from scipy.optimize import least_squares

    y, highs, others = sample.reported, regimes(sample, smoothing), regimes(sample, process)
    alpha, high, last = np.full(1 if smoothing is None else 2, start), highs[len(highs) // 2], np.inf
    for _ in range(50):
        other = min(others, key=lambda one: (errors(y, alpha, high, one)[0] ** 2).sum())
        held = errors(y, alpha, high, other)[1]
        fits = [
            least_squares(
                lambda a, *given: errors(y, a, *given)[0], alpha, bounds=(0, 0.99), args=(one, other, held)
            )
            for one in highs
        ]
        best = int(np.argmin([fit.cost for fit in fits]))
        alpha, high, sse = fits[best].x, highs[best], 2 * fits[best].cost
        if last - sse < 1e-4 * sse:
            break
        last = sse
    return sse


def exhaustive_sse(sample, smoothing, process, points=150):
    """Every pair of thresholds at every point of a fine grid of alphas."""
    y, grid = sample.reported, 1 - np.linspace(0.1, 1, points) ** 2
    one, two = (grid, grid) if smoothing is None else (part.ravel() for part in np.meshgrid(grid, grid))
    others, best = np.array(regimes(sample, process), dtype=float)[:, 1:].T, np.inf
    for high in regimes(sample, smoothing):
        weight = 1 - np.where(high, one[:, None], two[:, None])
        r = (y[1:] - (1 - weight) * y[:-1]) / weight
        w, now, past, total = weight[:, 1:] ** 2, r[:, 1:], r[:, :-1], 0
        for member in (others, 1 - others) if process is not None else (1 - others,):
            n, x, u, xx, xu, uu = (
                (w * term) @ member for term in (1, past, now, past**2, past * now, now**2)
            )
            total = total + uu - u**2 / n - (xu - x * u / n) ** 2 / (xx - x**2 / n)
        best = min(best, total.min())
    return best

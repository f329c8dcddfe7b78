"""What a cointegrating vector for each regime adds to EM.

A regime's equilibrium errors are the common ones plus `tilt[relation, level] @ free_levels[level, period]`.
`bends[variable, relation]` says how each orthonormal variable moves with an equilibrium error.
"""

from dutycast.engine.arrays import Floats
from dutycast.engine.kernels.compiler import lean_kernel
from dutycast.engine.kernels.matrices import solve_positive


@lean_kernel
def fill_tilted(data: Floats, bends: Floats, free_levels: Floats, tilt: Floats, tilted: Floats) -> None:
    levels = len(free_levels)
    for variable in range(len(bends)):
        for t in range(data.shape[1]):
            tilted[variable, t] = data[variable, t]
        for level in range(levels):
            slope = 0.0
            for relation in range(bends.shape[1]):
                slope += bends[variable, relation] * tilt[relation * levels + level]
            for t in range(data.shape[1]):
                tilted[variable, t] += slope * free_levels[level, t]


@lean_kernel
def update_tilt(
    residuals: Floats,
    weights: Floats,
    loadings: Floats,
    bends: Floats,
    free_levels: Floats,
    tilt: Floats,
    system: Floats,
) -> None:
    """GLS for one regime's tilt, given its whitened `residuals` with no tilt."""
    levels, relations = len(free_levels), bends.shape[1]
    target, effect = system[len(system) - 1], system[len(system) - 2]
    system.fill(0.0)
    for row in range(len(loadings)):
        for relation in range(relations):
            effect[relation] = 0.0
            for variable in range(len(bends)):
                effect[relation] += loadings[row, variable] * bends[variable, relation]
        for level in range(levels):
            crossed = 0.0
            for t in range(len(weights)):
                crossed += weights[t] * free_levels[level, t] * residuals[row, t]
            for relation in range(relations):
                target[relation * levels + level] -= effect[relation] * crossed
            for other in range(levels):
                crossed = 0.0
                for t in range(len(weights)):
                    crossed += weights[t] * free_levels[level, t] * free_levels[other, t]
                for a in range(relations):
                    for b in range(relations):
                        system[a * levels + level, b * levels + other] += effect[a] * effect[b] * crossed
    if solve_positive(system, target, len(tilt)):
        for index in range(len(tilt)):
            tilt[index] = target[index]

"""Tables 1 to 5 of Psaradakis, Sola and Spagnolo, beside the published rates.

python -m benchmarks.equilibrium_tables [REPLICATIONS [HANSEN_REPLICATIONS]]
"""

import csv
import math
import sys
from collections import defaultdict
from pathlib import Path

from benchmarks.common import one_blas_thread, print_table
from dutycast.analyses.equilibrium_power.parts import paper_tests, tasks_for
from dutycast.analyses.equilibrium_power.process import set_up
from dutycast.analyses.equilibrium_power.rates import PAPER_CRITICAL_VALUES, paper_rates
from dutycast.analyses.equilibrium_power.request import EquilibriumPowerRequest, resolve
from dutycast.engine.threads import parallel_map

PUBLISHED = Path(__file__).with_name("equilibrium_published.csv")
PAPER_REPLICATIONS = {"4": 500}
# A cell disagrees when it is this many standard errors of the two studies' difference from the paper's.
FAR = 3


def published_cells():
    """By design, each test's table and rate. The file's columns are named periods/phi0."""
    designs = defaultdict(dict)
    for row in csv.DictReader(PUBLISHED.read_text().splitlines()):
        for column in filter(lambda name: "/" in name and row[name], row):
            periods, phi0 = column.split("/")
            phi0 = 1.0 if row["table"] == "1A" else float(phi0)
            phi1, stay = (1.0, (float(row["p00"]), float(row["p11"]))) if row["p00"] else (phi0, (0.5, 0.5))
            designs[int(periods), phi0, phi1, *stay][row["test"], row["model"]] = (
                row["table"],
                float(row[column]) / 100,
            )
    return designs


def rates(design, replications, hansen):
    fields = dict(zip(("periods", "phi0", "phi1", "p00", "p11"), design, strict=True))
    # Each design has its own seed, so that the cells' errors are independent.
    seed = sorted(published_cells()).index(design)
    request = EquilibriumPowerRequest(
        design=fields, replications=replications, hansen_replications=hansen, seed=seed
    )
    request = resolve(request, {})
    tasks = tasks_for(request, set_up(request, {}))
    outputs = parallel_map(lambda task: paper_tests(request, task, lambda: None), tasks)
    return {(one.name, one.model): one for one in paper_rates(outputs, PAPER_CRITICAL_VALUES)}


def main(replications=2500, hansen=500):
    one_blas_thread()
    cells, groups = [], defaultdict(list)
    for design, published in published_cells().items():
        found = rates(design, replications, hansen * any(table[0] == "4" for table, _ in published.values()))
        for test, (table, theirs) in published.items():
            ours, count = found[test], PAPER_REPLICATIONS.get(table[0], 2500)
            pooled = (ours.rate * ours.replications + theirs * count) / (ours.replications + count)
            error = math.sqrt(pooled * (1 - pooled) * (1 / ours.replications + 1 / count))
            far = abs(ours.rate - theirs) > FAR * error
            shown = [f"{100 * value:.1f}" for value in (ours.rate, ours.standard_error, theirs)]
            cells.append([table, test[0], *design, *shown, "disagrees" * far])
            groups[table[0], "null" if design[1] == design[2] else str(design[3:])].append(
                (ours.rate - theirs, far)
            )
    print_table(
        ["Table", "Test", "T", "phi0", "phi1", "p00", "p11", "Here", "Error", "Paper", ""], sorted(cells)
    )
    print_table(
        ["Table", "(p00, p11)", "Cells", "Disagree", "Mean absolute gap, points"],
        [
            [
                *key,
                len(gaps),
                sum(far for _, far in gaps),
                f"{100 * sum(abs(gap) for gap, _ in gaps) / len(gaps):.1f}",
            ]
            for key, gaps in sorted(groups.items())
        ],
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))

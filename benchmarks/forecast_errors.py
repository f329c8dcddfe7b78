"""Bessec and Bouabdallah's Tables 1 and 2, with the time that each design takes.

python -m benchmarks.forecast_errors [MSI] [MSIH] [MSM] [MSMH]
"""

import sys
import time

import numpy as np

import dutycast
from benchmarks.common import one_blas_thread, print_table, seconds

TOLERANCE, REPLICATIONS, ORIGINS = 0.03, 1000, 40
# Form, sigma and p22; then the published MAE and RMSE ratios at horizons 1 to 8, in hundredths.
PUBLISHED = [
    ("MSI", [0.3], 0.70, "92 97 99 100 100 100 100 100", "96 98 100 100 100 100 100 100"),
    ("MSI", [0.3], 0.85, "88 93 96 98 99 100 100 100", "94 97 98 99 99 100 100 100"),
    ("MSI", [0.5], 0.70, "94 97 99 100 100 100 100 100", "96 98 99 100 100 100 100 100"),
    ("MSI", [0.5], 0.85, "90 92 94 96 98 98 99 100", "93 95 97 98 99 100 100 100"),
    ("MSIH", [0.3, 0.5], 0.70, "92 96 99 100 100 100 100 100", "95 98 99 100 100 100 100 100"),
    ("MSIH", [0.3, 0.5], 0.85, "88 90 94 96 97 98 99 99", "93 95 97 98 99 99 100 100"),
    ("MSM", [0.3], 0.70, "95 97 99 100 100 100 100 100", "98 99 100 99 100 100 100 100"),
    ("MSM", [0.3], 0.85, "91 92 94 96 97 98 99 99", "93 94 96 97 98 99 99 100"),
    ("MSM", [0.5], 0.70, "96 98 99 100 100 100 100 100", "98 99 100 100 100 100 100 100"),
    ("MSM", [0.5], 0.85, "92 92 94 96 97 98 99 99", "95 96 97 98 99 99 100 100"),
    ("MSMH", [0.3, 0.5], 0.70, "95 97 99 100 100 100 100 100", "98 99 99 100 100 100 100 100"),
    ("MSMH", [0.3, 0.5], 0.85, "91 92 93 95 96 97 98 99", "95 96 97 98 99 99 99 100"),
]


def peer_seconds() -> float:
    """One fit of the first design by statsmodels, from its default start."""
    from statsmodels.tsa.regime_switching.markov_regression import MarkovRegression

    from dutycast.engine.experiments.error_designs import design_truth
    from dutycast.engine.experiments.error_parts import simulate_world

    truth = design_truth("MSI", [1, -1], np.array([[0.2]]), np.full((2, 1, 1), 0.09), (0.95, 0.7))
    values = simulate_world(truth, 180, np.random.default_rng(0)).sample.values[:, 0]
    model = MarkovRegression(values[1:], 2, exog=values[:-1], switching_exog=False)
    return seconds(lambda: model.fit(cov_type="none"), clock=time.process_time)


def main(forms: list[str]) -> None:
    one_blas_thread()
    dutycast.run("forecast-errors", replications=2)
    peer, rows, misses, shares = peer_seconds(), [], [], []
    for form, sigma, p22, *tables in (row for row in PUBLISHED if not forms or row[0] in forms):
        began, worked = time.perf_counter(), time.process_time()
        design = {"form": form, "sigma": sigma, "p22": p22}
        result = dutycast.run("forecast-errors", design=design, replications=REPLICATIONS)
        elapsed, processor = time.perf_counter() - began, time.process_time() - worked
        name, cells = f"{form}, {' and '.join(map(str, sigma))}, {p22:.2f}", []
        for measure, table in zip(("mae", "rmse"), tables, strict=True):
            published = [int(cell) / 100 for cell in table.split()]
            found = [getattr(row, f"relative_{measure}") for row in result.accuracy]
            gaps = [abs(ours.value - theirs) for ours, theirs in zip(found, published, strict=True)]
            texts = [f"{ours.value:.3f} ({ours.standard_error:.3f})" for ours in found]
            cells += [f"{published[0]:.2f}", texts[0], f"{max(gaps):.3f}"]
            misses += [
                [name, measure.upper(), step + 1, f"{published[step]:.2f}", texts[step]]
                for step, gap in enumerate(gaps)
                if gap > TOLERANCE
            ]
        speed = peer * ORIGINS * REPLICATIONS / processor
        rows.append([name, *cells, result.failed, f"{elapsed:.0f}", f"{processor:.0f}", f"{speed:.0f}"])
        ends = (result.parts[0], result.parts[-1])
        shares.append([name, *(f"{share:.2f}" for row in ends for share in list(dict(row).values())[1:])])
        print(*rows[-1], file=sys.stderr)
    compared = [f"{measure} {part}" for measure in ("MAE", "RMSE") for part in ("paper", "here", "worst gap")]
    print_table(
        ["Form, sigma, p22", *compared, "Failed", "Seconds", "CPU seconds", "Times statsmodels"], rows
    )
    print(f"{len(misses)} of {16 * len(rows)} cells differ by more than {TOLERANCE}.\n")
    print_table(["Form, sigma, p22", "Measure", "Horizon", "Paper", "Here"], misses)
    parts = [
        f"{part} {step}" for step in (1, 8) for part in ("Shocks", "Future regimes", "Filter", "Estimation")
    ]
    print_table(["Form, sigma, p22", *parts], shares)


if __name__ == "__main__":
    main(sys.argv[1:])

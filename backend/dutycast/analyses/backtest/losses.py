"""Every entrant's losses over one sample, on the same origins."""

from collections.abc import Sequence

import numpy as np

from dutycast.analyses.backtest.outcomes import errors_of
from dutycast.analyses.backtest.parts import Track
from dutycast.analyses.backtest.race import Race
from dutycast.analyses.backtest.result import VALIDATION, Loss
from dutycast.engine.arrays import Floats
from dutycast.engine.scoring.fan_scores import coverage

PIT_BINS = 10


def losses_over(race: Race, sample: str, origins: range, tracks: Sequence[Track]) -> list[Loss]:
    """`tracks` cover the validation origins for that sample, and the test origins for any other."""
    whole, target = (race.validation, race.known_target) if sample == VALIDATION else (race.test, race.target)
    skipped, benchmark = origins.start - whole.start, race.names.index(race.request.benchmark or "")
    rows = []
    for column, horizon in enumerate(race.request.horizons):
        errors = errors_of([track.central[skipped:] for track in tracks], target, origins, horizon)
        if not len(errors):
            continue
        scored, percentages, squares = (
            slice(skipped, skipped + len(errors)),
            errors.percentages,
            errors.errors**2,
        )
        mape = None if percentages is None else np.abs(percentages).mean(axis=0)
        mse = squares.mean(axis=0)
        measures = {
            "mape": mape,
            "mse": mse,
            "bias": None if percentages is None else percentages.mean(axis=0),
            "ratio": relative(mape, benchmark),
            "mse_ratio": relative(mse, benchmark),
            "mcs_p": race.p_values(errors.absolute, horizon),
            "mcs_p_mse": race.p_values(squares, horizon),
            "mcs_p_calibrated": race.calibrated_p_values(errors.absolute, horizon),
        }
        for place, (name, track) in enumerate(zip(race.names, tracks, strict=True)):
            transforms = track.pit[scored, column]
            bins = np.minimum(transforms * PIT_BINS, PIT_BINS - 1).astype(int)
            fields = {
                "model": name,
                "sample": sample,
                "horizon": horizon,
                "origins": len(errors),
                **{key: None if values is None else values[place] for key, values in measures.items()},
                **{f"coverage_{level}": coverage(transforms, level / 100) for level in (50, 80, 90)},
                "crps": track.crps[scored, column].mean(),
                "pit": np.bincount(bins, minlength=PIT_BINS).tolist(),
            }
            rows.append(Loss.model_validate(fields))
    return rows


def relative(values: Floats | None, benchmark: int) -> Floats | None:
    if values is None:
        return None
    with np.errstate(all="ignore"):
        ratios: Floats = values / values[benchmark]
    return ratios if np.isfinite(ratios).all() else None

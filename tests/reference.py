"""Real data and reference results, read where they lie."""

import json
import os
from pathlib import Path

import pandas as pd
import pytest

ROOT = Path(os.environ.get("DUTYCAST_REFERENCE_DATA") or Path(__file__).parents[2] / "shared" / "data")


def reference_path(relative):
    """Skips the test when the data are absent, except in CI, where that is a failure."""
    if not ROOT.is_dir():
        reason = "The reference data are absent: set DUTYCAST_REFERENCE_DATA to their folder."
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    return ROOT / relative


def reference_table(relative):
    return pd.read_csv(reference_path(relative), index_col=0)


def reference_results(folder):
    return json.loads(reference_path(f"reference/{folder}/expected.json").read_text())

"""Real data and reference results, read where they lie."""

import json
import os

import pandas as pd
import pytest

from benchmarks.support.reference import ABSENT, ROOT


def reference_path(relative):
    """Skips the test when the data are absent, except in CI, where that is a failure."""
    if not ROOT.is_dir():
        if os.environ.get("CI") == "true":
            pytest.fail(ABSENT)
        pytest.skip(ABSENT)
    return ROOT / relative


def reference_table(relative):
    return pd.read_csv(reference_path(relative), index_col=0)


def reference_results(folder):
    return json.loads(reference_path(f"reference/{folder}/expected.json").read_text())

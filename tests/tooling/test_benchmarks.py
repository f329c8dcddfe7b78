"""The benchmarks start with only what `scripts/start` installs."""

import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
ABSENT = ["tests", "pytest", "_pytest", "hypothesis", "schemathesis", "playwright", "openpyxl", "msid"]


def without_the_optional_groups(code):
    # A module that is None in `sys.modules` cannot be imported.
    block = f"import sys; sys.modules.update(dict.fromkeys({ABSENT}))"
    return subprocess.run(
        [sys.executable, "-c", f"{block}\n{code}"], cwd=ROOT, capture_output=True, text=True
    )


def test_every_module_imports():
    files = (ROOT / "benchmarks").rglob("[!_]*.py")
    modules = [".".join(file.relative_to(ROOT).with_suffix("").parts) for file in files]
    assert {"benchmarks.load", "benchmarks.support.server"} <= set(modules)
    done = without_the_optional_groups(f"import {', '.join(modules)}")
    assert done.returncode == 0, done.stderr


def test_the_one_that_needs_a_peer_says_how_to_get_it():
    done = without_the_optional_groups("from benchmarks.estimator import main; main()")
    assert (done.returncode, done.stdout) == (1, "")
    assert "uv sync --inexact --group benchmarks" in done.stderr

"""Seeded forecasts, backtests and revisions give what each release gave, fans and all."""

import pytest

from tests.releases.compare import changes
from tests.releases.kept import FOLDER, RELEASES, kept
from tests.releases.surface import outcome

# Releases whose recommended forecast has since been changed on purpose. A named family is never exempt.
RECOMMENDED_HAS_CHANGED_SINCE = ["bbdd0e0"]
# Results that were wrong: the plain rules ignored the target's newest values.
CORRECTED = {"bbdd0e0": ["forecast-newer-target-flat", "forecast-newer-target-combination"]}

RELATIVE, ABSOLUTE = 1e-6, 1e-9
QUICK = ("-recommended", "-VECM")
CASES = [
    pytest.param(release, name, marks=() if name.endswith(QUICK) else pytest.mark.slow)
    for release in RELEASES
    for name in kept(release, "numbers.json.xz")
    if not ("recommended" in name and release in RECOMMENDED_HAS_CHANGED_SINCE)
    and name not in CORRECTED.get(release, [])
]


@pytest.mark.parametrize(("release", "name"), CASES)
def test_a_seeded_run_keeps_its_numbers(release, name):
    case = kept(release, "numbers.json.xz")[name]
    now = outcome(FOLDER / release, case)
    # The wording of messages is private.
    faults = list(changes(case["outcome"], now, RELATIVE, ABSOLUTE, ignore={"message"}))
    assert not faults, "\n".join([f"{len(faults)} values differ:", *faults[:20]])

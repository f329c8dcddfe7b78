"""Where the real data and reference results lie, outside the repository."""

import os
from pathlib import Path

ROOT = Path(os.environ.get("DUTYCAST_REFERENCE_DATA") or Path(__file__).parents[3] / "shared" / "data")
ABSENT = "The reference data are absent. Set DUTYCAST_REFERENCE_DATA to their folder."

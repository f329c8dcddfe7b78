"""Writes the simulated files that docs/tutorial.md uses. Usage: python scripts/tutorial_files.py FOLDER"""

import sys
from pathlib import Path

import pandas as pd

from dutycast.analyses.demo import demo_series, demo_series_earlier


def tutorial_files() -> dict[str, str]:
    """Two CSV files by name: the history, then three more months with two revised."""
    names = ["simulated_state_duty_aud_m", "simulated_state_prices", "simulated_state_sales"]
    history, update = (
        pd.DataFrame(dict(zip(names, (each.values for each in series), strict=True))).rename_axis("month")
        for series in (demo_series_earlier(6), demo_series())
    )
    return {"history.csv": history.to_csv(), "update.csv": update.iloc[-8:-3].to_csv()}


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in tutorial_files().items():
        (folder / name).write_text(content, newline="")
        print(folder / name)

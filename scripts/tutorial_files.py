"""Writes the simulated files that docs/tutorial.md uses. Usage: python scripts/tutorial_files.py FOLDER"""

import sys
from pathlib import Path

from dutycast.analyses.demo import tutorial_files

if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in tutorial_files().items():
        (folder / name).write_text(content, newline="")
        print(folder / name)

"""The folders that hold what each release made from simulated data."""

import json
import lzma
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent
RELEASES = sorted(file.parent.name for file in FOLDER.glob("*/numbers.json.xz"))


@cache
def kept(release, name):
    file = FOLDER / release / name
    return json.loads(lzma.decompress(file.read_bytes()) if file.suffix == ".xz" else file.read_bytes())

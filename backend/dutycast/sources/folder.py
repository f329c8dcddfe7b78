"""The finished data files of a folder within the operator's root."""

import time
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path

from dutycast.settings import Settings
from dutycast.sources.client import MOST_BYTES, FetchError
from dutycast.sources.locations import File, FolderLocation

# Downloads in progress (.part, .crdownload, .tmp) and locks (.lock) have other endings.
DATA_SUFFIXES = {".csv", ".tsv", ".txt", ".json", ".xlsx", ".xlsm", ".xls", ".ods"}
# Excel's owner files, and LibreOffice's locks and rsync's partial copies.
HIDDEN_PREFIXES = ("~", ".")


def folder_of(location: FolderLocation, settings: Settings) -> Path:
    """With links and `..` resolved."""
    if settings.folder_root is None:
        remedy = "Ask the operator to set DUTYCAST_FOLDER_ROOT."
        raise FetchError("no_folder_root", "No folder is open to dutycast.", remedy)
    try:
        root = settings.folder_root.resolve()
        folder = (root / location.path).resolve()
        inside = folder.is_relative_to(root)
        exists = inside and folder.is_dir()
    except (OSError, ValueError, RuntimeError):
        inside, exists = True, False
    if not inside:
        cause = f"The folder '{location.path}' lies outside the folder that the operator has opened."
        raise FetchError("folder_not_allowed", cause, "Give a path within DUTYCAST_FOLDER_ROOT.")
    if not exists:
        remedy = "Check its spelling, and that its drive is connected."
        raise FetchError("no_such_folder", f"There is no folder '{location.path}'.", remedy, transient=True)
    return folder


def read_folder(location: FolderLocation, settings: Settings, warnings: list[str]) -> Iterator[File]:
    """Oldest first. A file that is still being written is left for the next check, with those after it."""
    folder = folder_of(location, settings)
    try:
        for path in _candidates(folder, location.pattern, settings, warnings):
            before = path.stat()
            if before.st_size > MOST_BYTES:
                cause = f"'{path.name}' is larger than {MOST_BYTES // 2**20} MB."
                raise FetchError("file_too_large", cause, "Remove it, or narrow the source's pattern.")
            with path.open("rb") as stream:
                content = stream.read(MOST_BYTES)
            after = path.stat()
            steady = after.st_mtime_ns == before.st_mtime_ns and after.st_size == len(content)
            # A file server's clock may run ahead of ours, hence the absolute age.
            if not steady or abs(time.time() - after.st_mtime) < settings.settle_seconds:
                warnings.append(
                    f"'{_name(path)}' may still be being written, so it waits for the next check."
                )
                return
            if content:
                yield File(_name(path), content)
    except OSError as error:
        what = f"'{_name(Path(error.filename))}'" if error.filename else "The folder"
        cause = f"{what} could not be read: {error.strerror}."
        raise FetchError("unreadable_folder", cause, "Check its permissions.", transient=True) from None


def _candidates(folder: Path, pattern: str, settings: Settings, warnings: list[str]) -> list[Path]:
    assert settings.folder_root is not None
    found = []
    for path in folder.iterdir():
        is_data = path.suffix.lower() in DATA_SUFFIXES and not path.name.startswith(HIDDEN_PREFIXES)
        if not (is_data and fnmatchcase(path.name.lower(), pattern.lower()) and path.is_file()):
            continue
        if path.resolve().is_relative_to(settings.folder_root.resolve()):
            found.append(path)
        else:
            warnings.append(f"'{_name(path)}' links to a file outside the allowed folder, and was left out.")
    return sorted(found, key=lambda path: (path.stat().st_mtime_ns, path.name))


def _name(path: Path) -> str:
    return path.name.encode(errors="replace").decode()

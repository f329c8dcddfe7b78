import os

import pytest

from dutycast.settings import Settings
from dutycast.sources.client import FetchError
from dutycast.sources.folder import read_folder
from dutycast.sources.locations import FolderLocation


@pytest.fixture
def root(tmp_path):
    (tmp_path / "root").mkdir()
    (tmp_path / "root-private").mkdir()
    write(tmp_path / "root-private" / "secret.csv")
    return tmp_path / "root"


def write(path, modified=1000):
    path.write_text("1")
    os.utime(path, (modified, modified))


def read(root, **location):
    warnings = []
    files = read_folder(FolderLocation(**location), Settings(folder_root=root, settle_seconds=3600), warnings)
    return [file.name for file in files], warnings


def test_only_finished_data_files_are_read_oldest_first(root):
    for name in (
        "~$b.xlsx",
        ".~lock.b.ods#",
        "c.csv.part",
        "c.csv.crdownload",
        ".c.csv",
        "notes.pdf",
        "b.XLSX",
    ):
        write(root / name)
    write(root / "a.csv", modified=2000)
    (root / "folder.csv").mkdir()
    (root / "growing.csv").write_text("1")
    names, (warning,) = read(root)
    assert names == ["b.XLSX", "a.csv"]
    assert "growing.csv" in warning
    assert read(root, pattern="*.xlsx") == (["b.XLSX"], [])


def test_nothing_outside_the_root_is_read(root):
    private = root.with_name("root-private")
    (root / "door").symlink_to(private)
    (root / "link.csv").symlink_to(private / "secret.csv")
    for path in ("..", "../root-private", "a/../../root-private", str(private), "door", "../absent"):
        with pytest.raises(FetchError, match="lies outside"):
            read(root, path=path)
    names, (warning,) = read(root)
    assert names == []
    assert "link.csv" in warning


def test_a_missing_root_or_folder_is_named(root):
    with pytest.raises(FetchError, match="DUTYCAST_FOLDER_ROOT"):
        read(None)
    for path in ("absent", "a\0b"):
        with pytest.raises(FetchError, match="no folder"):
            read(root, path=path)

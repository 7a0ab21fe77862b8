"""Saving while another program holds the file, as virus scanners and OneDrive do on Windows."""

import os
import time
from pathlib import Path
from unittest.mock import DEFAULT, Mock

import pytest

from swarm_lab.files import write_whole

HELD = PermissionError(13, "Access is denied")


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.setattr(time, "sleep", lambda seconds: None)
    (file := tmp_path / "race.html").write_bytes(b"earlier")
    return file


def test_a_file_that_is_held_for_a_moment_is_replaced(file, monkeypatch):
    monkeypatch.setattr(os, "replace", Mock(wraps=os.replace, side_effect=[HELD] * 4 + [DEFAULT]))
    write_whole(file, b"new")
    assert list(file.parent.iterdir()) == [file] and file.read_bytes() == b"new"


def test_the_work_is_kept_beside_a_file_that_stays_held(file, monkeypatch):
    unlink, refusals = Path.unlink, Mock(side_effect=[HELD, None])
    monkeypatch.setattr(os, "replace", Mock(side_effect=HELD))
    monkeypatch.setattr(Path, "unlink", lambda path: refusals() or unlink(path))
    with pytest.raises(PermissionError, match=r"Another program .*race\.html") as refusal:
        write_whole(file, b"new")
    (spare,) = set(file.parent.iterdir()) - {file}
    assert spare.suffix == ".html" and spare.name in str(refusal.value)
    assert (file.read_bytes(), spare.read_bytes()) == (b"earlier", b"new")

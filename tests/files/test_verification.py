import hashlib
import os
import threading

import pytest

from onoma import BundleError
from onoma.files.storage import checksums_under
from onoma.files.verification import verify_checksums, verifying_checksums

SIZES = {"small": 10, "empty": 0, "large": 2 << 20, "larger": 3 << 20, "largest": 4 << 20}


@pytest.fixture
def checksums(tmp_path):
    for name, size in SIZES.items():
        (tmp_path / name).write_bytes(bytes(size))
    return checksums_under(tmp_path, [""])


def damage(path):
    """It keeps its size. Its time moves on, however coarse the file system's clock."""
    before = path.stat()
    with path.open("r+b") as stream:
        stream.write(b"x")
    os.utime(path, (before.st_atime, before.st_mtime + 2))


@pytest.mark.parametrize("name", ["small", "large", "largest"])
def test_a_file_that_was_sound_is_refused_once_it_changes(tmp_path, checksums, name):
    verify_checksums("it", tmp_path, checksums)
    damage(tmp_path / name)
    for _ in range(2):
        with pytest.raises(BundleError, match=f"it is damaged: {name} does not match"):
            verify_checksums("it", tmp_path, checksums)


def test_a_sound_file_is_refused_under_another_checksum(tmp_path, checksums):
    verify_checksums("it", tmp_path, checksums)
    with pytest.raises(BundleError, match="large does not match"):
        verify_checksums("it", tmp_path, checksums | {"large": checksums["larger"]})


def test_an_unchanged_large_file_is_hashed_once(tmp_path, checksums, monkeypatch):
    verify_checksums("it", tmp_path, checksums)
    monkeypatch.setattr(hashlib, "sha256", None)
    monkeypatch.setattr(hashlib, "file_digest", None)
    verify_checksums("it", tmp_path, {"large": checksums["large"]})


def test_a_damaged_small_file_is_never_loaded(tmp_path, checksums):
    damage(tmp_path / "small")
    with pytest.raises(BundleError, match="small"), verifying_checksums("it", tmp_path, checksums):
        pytest.fail("the block ran")


@pytest.mark.parametrize("is_damaged", [True, False])
def test_damage_is_named_before_any_error_of_loading(tmp_path, checksums, is_damaged):
    threads = set(threading.enumerate())
    if is_damaged:
        damage(tmp_path / "large")
    with (
        pytest.raises(BundleError if is_damaged else KeyError),
        verifying_checksums("it", tmp_path, checksums),
    ):
        raise KeyError
    assert set(threading.enumerate()) <= threads


def test_it_needs_no_thread(tmp_path, checksums, monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    damage(tmp_path / "large")
    with pytest.raises(BundleError, match="large does not match"):
        verify_checksums("it", tmp_path, checksums)

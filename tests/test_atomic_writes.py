import errno
import os
from pathlib import Path

import pytest

from sensor_deploy.disk import check_writable, write_atomically
from sensor_deploy.errors import FileError

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links, modes and pipes")


def test_a_full_disk_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    path = tmp_path / "layout.json"
    path.write_text("old")

    def write_half(self, data):
        self.write_text("ne")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_half)
    with pytest.raises(FileError, match="no space left"):
        write_atomically(path, "new")
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


@pytest.mark.parametrize(
    ("name", "reason"), [(".", "is a folder"), ("no/a.json", "does not exist"), ("a" * 300, "")]
)
def test_an_impossible_path_is_refused(tmp_path, name, reason):
    with pytest.raises(FileError, match=f"Cannot write .*{reason}"):
        check_writable(tmp_path / name)


def test_checking_leaves_no_trace(tmp_path):
    check_writable(tmp_path / "new.json")
    assert not list(tmp_path.iterdir())


@posix_only
def test_a_link_and_its_file_s_mode_are_kept(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o600)
    link.symlink_to(real)
    write_atomically(link, "é")
    assert link.is_symlink()
    assert (real.read_bytes(), real.stat().st_mode & 0o777) == (b"\xc3\xa9", 0o600)


@posix_only
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(pipe, b"through")
    assert os.read(reader, 99) == b"through"
    os.close(reader)

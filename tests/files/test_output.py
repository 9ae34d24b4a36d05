import os
import stat

import pytest

from gpu_aco import InputError
from gpu_aco._files.output import check_writable, write_atomically


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    target = tmp_path / "result.json"
    target.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match=r"result\.json: cannot be written: No space left"):
        write_atomically(target, b"new")
    assert (target.read_text(), list(tmp_path.iterdir())) == ("old", [target])


def test_a_link_and_its_targets_permissions_survive(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o640)
    link.symlink_to(target)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), stat.S_IMODE(target.stat().st_mode)) == (b"new", 0o640)


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(pipe, b"new")
    assert (os.read(reader, 9), pipe.is_fifo()) == (b"new", True)
    os.close(reader)


def test_checking_finds_faults_and_leaves_nothing(tmp_path):
    check_writable(tmp_path / "fine.json")
    assert not list(tmp_path.iterdir())
    for path, cause in (("", "is a folder"), ("no/r.json", "no folder"), ("x" * 300, "too long")):
        with pytest.raises(InputError, match=cause):
            check_writable(tmp_path / path)

import errno
import os
import subprocess
import sys

import pytest

from core.files.atomic import atomic_write


@pytest.fixture
def target(tmp_path):
    path = tmp_path / "model.json"
    path.write_bytes(b"old")
    return path


def test_the_file_changes_only_at_the_end(target):
    with atomic_write(target) as file:
        file.write(b"new")
        file.flush()
        assert target.read_bytes() == b"old"
    assert target.read_bytes() == b"new"
    assert list(target.parent.iterdir()) == [target]


def test_a_full_disk_leaves_the_old_file_and_no_draft(target, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space") as caught, atomic_write(target) as file:
        file.write(b"new")
    assert caught.value.filename == str(target)
    assert target.read_bytes() == b"old"
    assert list(target.parent.iterdir()) == [target]


def test_a_process_that_dies_while_writing_leaves_the_old_file(target, pytestconfig):
    program = (
        "import os, sys; from core.files.atomic import atomic_write\n"
        "with atomic_write(sys.argv[1]) as file: file.write(b'n'); file.flush(); os._exit(9)"
    )
    done = subprocess.run([sys.executable, "-c", program, target], cwd=pytestconfig.rootpath)
    assert done.returncode == 9
    assert target.read_bytes() == b"old"


def test_a_read_only_file_is_not_replaced(target, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may write anything
    with pytest.raises(PermissionError, match="read-only"), atomic_write(target):
        pass
    assert target.read_bytes() == b"old"


def test_errors_name_the_file_and_not_its_draft(tmp_path):
    path = tmp_path / "none" / "model.json"
    with pytest.raises(FileNotFoundError) as caught, atomic_write(path):
        pass
    assert caught.value.filename == str(path)


@pytest.mark.skipif(os.name != "posix", reason="links and modes")
def test_a_link_stays_a_link_and_the_mode_is_kept(target):
    link = target.with_name("link.json")
    link.symlink_to(target)
    target.chmod(0o640)
    with atomic_write(link) as file:
        file.write(b"new")
    assert link.is_symlink()
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == (b"new", 0o640)

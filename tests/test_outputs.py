import os
import stat

import pytest

from hybridopt import InputError
from hybridopt.files.progress.appending import locked
from hybridopt.outputs import write_text

pytestmark = pytest.mark.skipif(os.name != "posix", reason="modes and groups are POSIX's")


@pytest.fixture(autouse=True)
def _usual_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


def test_a_read_only_file_is_not_replaced(tmp_path):
    (path := tmp_path / "done.csv").write_text("old")
    path.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        write_text(path, "new")
    assert path.read_text() == "old"


def test_a_file_keeps_its_group_and_mode_and_gets_a_new_time(tmp_path):
    (path := tmp_path / "done.csv").write_text("old")
    group = 4321 if os.geteuid() == 0 else max(os.getgroups(), default=os.getegid())
    os.chown(path, -1, group)
    path.chmod(0o660)
    os.utime(path, (0, 0))
    write_text(path, "new")
    assert (path.stat().st_gid, mode_of(path)) == (group, 0o660)
    assert path.stat().st_mtime > 0


@pytest.mark.parametrize(("folder", "file"), [(0o775, 0o664), (0o755, 0o644), (0o1777, 0o644)])
def test_a_new_file_is_shared_only_in_a_groups_folder(tmp_path, folder, file):
    tmp_path.chmod(folder)
    write_text(tmp_path / "done.csv", "new")
    assert mode_of(tmp_path / "done.csv") == file


def test_another_user_can_open_the_lock(tmp_path):
    with locked(tmp_path / "done.csv"):
        assert mode_of(tmp_path / ".done.csv.lock") == 0o666

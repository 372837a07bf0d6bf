import errno
import shutil
import tempfile
from pathlib import Path

import pytest

from hybridopt.simulation.kernel import caching
from hybridopt.simulation.kernel.compiling import entry
from hybridopt.simulation.kernel.loading import load_kernel


def double(number):
    return 2 * number


def has_to_compile(function=double, argument=21, answer=42):
    """Load the function as a new process would, and check that it works."""
    compiled = entry(function)
    seconds = load_kernel({compiled: (argument,)})
    assert compiled(argument) == answer
    return seconds > 0


@pytest.fixture(autouse=True)
def homes(monkeypatch, tmp_path):
    """The three places for a cache are `chosen`, `package/__pycache__` and `user`."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "chosen"))
    monkeypatch.setattr(caching, "_HERE", tmp_path / "package")
    monkeypatch.setattr(caching, "user_cache_path", lambda name: tmp_path / "user")
    caching.cache_folder.cache_clear()
    caching._warn_once.cache_clear()
    yield
    caching.cache_folder.cache_clear()


def test_a_function_is_compiled_only_once():
    assert [has_to_compile(), has_to_compile()] == [True, False]


def test_each_signature_is_kept_apart():
    has_to_compile()
    assert has_to_compile(argument=0.25, answer=0.5)
    assert not has_to_compile()


def test_closures_over_different_values_are_kept_apart():
    def times(factor):
        return lambda number: factor * number

    has_to_compile(times(2))
    assert has_to_compile(times(3), answer=63)


def test_a_change_anywhere_in_the_kernel_means_compiling_again(tmp_path):
    has_to_compile()
    (tmp_path / "package").mkdir()
    (tmp_path / "package" / "other.py").write_text("STEP = 2")
    caching.cache_folder.cache_clear()
    assert has_to_compile()


DAMAGE = {
    "empty": lambda content: b"",
    "cut": lambda content: content[: len(content) // 2],
    "garbage": lambda content: b"not a cache" * 20,
    "a hole of zeros": lambda content: content[:500] + bytes(500) + content[1000:],
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_a_damaged_file_is_compiled_again_and_mended(kind):
    has_to_compile()
    (file,) = caching.cache_folder().iterdir()
    file.write_bytes(DAMAGE[kind](file.read_bytes()))
    assert [has_to_compile(), has_to_compile()] == [True, False]


def test_a_folder_that_was_deleted_is_made_again():
    shutil.rmtree(caching.cache_folder())
    assert [has_to_compile(), has_to_compile()] == [True, False]


def test_a_full_disk_gives_one_warning_and_leaves_no_file(monkeypatch, caplog):
    def write_bytes(path, content):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    assert [has_to_compile(), has_to_compile()] == [True, True]
    assert caplog.text.count("cannot be kept") == 1
    assert not list(caching.cache_folder().iterdir())


def test_nothing_is_left_in_the_package_if_the_user_has_a_cache_folder(monkeypatch, tmp_path):
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    assert caching.cache_folder().parent == tmp_path / "user"
    assert not (tmp_path / "package").exists()


def test_without_a_home_to_write_to_it_caches_in_the_package(monkeypatch, tmp_path):
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    (tmp_path / "user").touch()  # No folder can be made in a file, not even by root.
    assert caching.cache_folder().is_relative_to(tmp_path / "package")


def test_with_nowhere_to_write_it_goes_on_without_a_cache(tmp_path, caplog):
    for home in ("chosen", "package", "user"):
        (tmp_path / home).touch()
    assert has_to_compile()
    assert "cannot be kept" in caplog.text


def test_a_folder_too_deep_for_windows_is_passed_over(monkeypatch, tmp_path):
    def touch_within_limit(path):
        if len(str(path)) >= 260:
            raise FileNotFoundError(errno.ENOENT, "The system cannot find the path specified")
        touch(path)

    touch = Path.touch
    monkeypatch.setattr(Path, "touch", touch_within_limit)
    monkeypatch.setenv("NUMBA_CACHE_DIR", f"{tmp_path}/".ljust(225, "x"))
    assert caching.cache_folder().is_relative_to(tmp_path / "user")


def test_no_folder_is_tested_with_tempfile_which_can_spin_on_windows(monkeypatch):
    monkeypatch.delattr(tempfile, "TemporaryFile")
    assert [has_to_compile(), has_to_compile()] == [True, False]

"""Writing files so that nothing is ever lost or left half written."""

import os
import shutil
import stat
import uuid
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from hybridopt.errors import InputError

_WRITABLE_BY_ANYONE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH


def check_output(path: Path, suffixes: Collection[str] = (), inputs: Iterable[Path] = ()) -> None:
    """Raise `InputError` now, rather than after long work, if `path` cannot be written."""
    if suffixes and path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: the name must end in {' or '.join(suffixes)}.")
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Give a file name.")
        if not path.parent.is_dir():
            raise InputError(f"{path}: there is no folder {str(path.parent)!r}. Create it first.")
        if any(_is_same(path, source) for source in inputs):
            raise InputError(f"{path}: this is one of the inputs. Choose another name.")
        if path.exists():
            _check_is_writable(path)
        probe = _draft_of(path.resolve())
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise _unwritable(path, error) from None


@contextmanager
def atomic_output(path: Path) -> Iterator[Path]:
    """Yield a draft to write, which takes the place of `path` only once it is whole."""
    check_output(path)
    target = path.resolve()
    draft = _draft_of(target)
    try:
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            _keep_permissions(target, draft)
        else:
            _share_as_folder_is(draft)
        draft.replace(target)
    except OSError as error:
        raise _unwritable(path, error) from None
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: Path, text: str, encoding: str = "utf-8") -> None:
    with atomic_output(path) as draft:
        draft.write_text(text, encoding=encoding, newline="")


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{path}: this folder cannot be made ({error.strerror}). Choose another place."
        ) from None


def _check_is_writable(path: Path) -> None:
    """Check the file's own permission, since replacing it would need only the folder's."""
    if not path.stat().st_mode & _WRITABLE_BY_ANYONE:
        raise InputError(f"{path}: this file is read-only. Allow writing to it, or name another.")
    if not os.access(path, os.W_OK):
        raise InputError(
            f"{path}: this file is read-only for you. Ask its owner to let your group write to "
            "it (chmod g+w), or name another."
        )


def _keep_permissions(old: Path, new: Path) -> None:
    """Give the new file the old one's group, mode and access lists, and its owner if allowed."""
    status = old.stat()
    _hand_over(new, group=status.st_gid)
    shutil.copystat(old, new)
    os.utime(new)  # The old times were copied too.
    _hand_over(new, owner=status.st_uid)


def _share_as_folder_is(new: Path) -> None:
    """In a folder that a group shares, let that group write to a new file that it may read."""
    folder, mode = new.parent.stat(), stat.S_IMODE(new.stat().st_mode)
    is_shared = folder.st_mode & stat.S_IWGRP and not folder.st_mode & stat.S_ISVTX
    if is_shared and mode & stat.S_IRGRP and _hand_over(new, group=folder.st_gid):
        with suppress(OSError):  # Some network drives have no modes.
            new.chmod(mode | stat.S_IWGRP)


def _hand_over(path: Path, owner: int = -1, group: int = -1) -> bool:
    """Change a file's owner or group, and tell whether the system allowed it."""
    if not hasattr(os, "chown"):
        return False
    try:
        os.chown(path, owner, group)
    except OSError:
        return False
    return True


def _is_same(path: Path, other: Path) -> bool:
    if path.exists() and other.exists():
        return path.samefile(other)
    return path.resolve() == other.resolve()


def _draft_of(path: Path) -> Path:
    return path.with_name(f".draft-{uuid.uuid4().hex[:12]}{path.suffix.lower()}")


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"{path}: cannot be written ({error.strerror}). "
        "Close it if it is open, or choose another place."
    )

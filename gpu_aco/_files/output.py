"""Writing files so that nothing of the user's is lost."""

import json
import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gpu_aco._errors import InputError

_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8)  # seconds


def check_writable(path: str | os.PathLike[str]) -> None:
    """Fail now if `write_atomically` would fail later, and leave nothing behind."""
    with writing(path), _draft(path):
        pass


def is_same_file(one: str | os.PathLike[str], other: str | os.PathLike[str]) -> bool:
    """Under any name: through a link of either kind, or in other case where that is ignored."""
    try:
        return os.path.samefile(one, other)
    except (OSError, ValueError):  # one is not there yet
        return len({os.path.normcase(os.path.realpath(path)) for path in (one, other)}) == 1


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be made: {error.strerror}.") from None


def json_bytes(document: object) -> bytes:
    return f"{json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False)}\n".encode()


@contextmanager
def writing(path: str | os.PathLike[str]) -> Iterator[None]:
    """Names the file in an error of the system, even while its content is being made."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}.") from None


def write_json(path: str | os.PathLike[str], document: object) -> None:
    write_atomically(path, json_bytes(document))


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    with writing(path), _draft(path) as (draft, target):
        if draft is None:
            target.write_bytes(content)
            return
        with draft.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        _replace(draft, target)


def _replace(draft: Path, target: Path) -> None:
    """On Windows, a virus scanner or an indexer may hold either file for a moment."""
    for pause in _PAUSES if os.name == "nt" else ():
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(pause)
    draft.replace(target)


def _check_not_held(path: Path) -> None:
    """Windows cannot replace a file that Excel or a viewer has open."""
    try:
        os.close(os.open(path, os.O_WRONLY))
    except PermissionError:
        raise InputError(f"{path}: cannot be written: close it in the other program.") from None


@contextmanager
def _draft(path: str | os.PathLike[str]) -> Iterator[tuple[Path | None, Path]]:
    """An empty file beside the target, and the target with links followed.

    A device or a pipe gets no draft: renaming over it would destroy it.
    """
    given = Path(path)
    draft = None
    try:
        with suppress(FileNotFoundError, NotADirectoryError):
            given.stat()  # from Python 3.14, the tests below hide a name that is too long
        if given.is_dir():
            raise InputError(f"{path}: cannot be written: it is a folder.")
        if given.exists() and not os.access(given, os.W_OK):
            raise InputError(f"{path}: cannot be written: it is read-only.")
        if given.exists() and not given.is_file():
            yield None, given
            return
        if given.exists():
            _check_not_held(given)
        target = Path(os.path.realpath(given))
        if not target.parent.is_dir():
            raise InputError(f"{path}: cannot be written: there is no folder {given.parent}.")
        draft = target.with_name(f".gpu-aco-{secrets.token_hex(6)}.tmp")
        draft.touch(exist_ok=False)
        yield draft, target
    finally:
        if draft is not None:
            with suppress(OSError):
                draft.unlink()

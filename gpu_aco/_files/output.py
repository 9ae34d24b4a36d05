"""Writing files so that nothing of the user's is lost."""

import json
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gpu_aco._errors import InputError


def check_writable(path: str | os.PathLike[str]) -> None:
    """Fail now if `write_atomically` would fail later, and leave nothing behind."""
    with _draft(path):
        pass


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be made: {error.strerror}.") from None


def write_json(path: str | os.PathLike[str], document: object) -> None:
    text = json.dumps(document, indent=1, ensure_ascii=False, allow_nan=False)
    write_atomically(path, f"{text}\n".encode())


def write_atomically(path: str | os.PathLike[str], content: bytes) -> None:
    with _draft(path) as (draft, target):
        if draft is None:
            target.write_bytes(content)
            return
        with draft.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


@contextmanager
def _draft(path: str | os.PathLike[str]) -> Iterator[tuple[Path | None, Path]]:
    """An empty file beside the target, and the target with links followed.

    A device or a pipe gets no draft: renaming over it would destroy it.
    """
    given = Path(path)
    draft = None
    try:
        if given.is_dir():
            raise InputError(f"{path}: cannot be written: it is a folder.")
        if given.exists() and not os.access(given, os.W_OK):
            raise InputError(f"{path}: cannot be written: it is read-only.")
        if given.exists() and not given.is_file():
            yield None, given
            return
        target = Path(os.path.realpath(given))
        if not target.parent.is_dir():
            raise InputError(f"{path}: cannot be written: there is no folder {given.parent}.")
        draft = target.with_name(f".gpu-aco-{secrets.token_hex(6)}.tmp")
        draft.touch(exist_ok=False)
        yield draft, target
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}.") from None
    finally:
        if draft is not None:
            with suppress(OSError):
                draft.unlink()

"""The file that keeps the user's work, so that neither a reload nor a crash loses an edit."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from pathlib import Path

import locket

from gpu_aco._editor.draft import Draft
from gpu_aco._editor.stored_drafts import DraftReader, encoded
from gpu_aco._editor.work import CurvePoint, Work
from gpu_aco._errors import InputError
from gpu_aco._files.documents import read_document
from gpu_aco._files.output import check_writable, make_folder, write_atomically
from gpu_aco._files.values import Value, check_format
from gpu_aco._formats.fingerprints import content_key, digest
from gpu_aco._model.problem import ProblemData
from gpu_aco._notices import log

FORMAT = 2


def journal_path(problem_file: Path) -> Path:
    """Beside the problem; or, where nothing can be written there, in the user's home."""
    beside = problem_file.with_name(f"{problem_file.name}.edits.json")
    with suppress(InputError):
        check_writable(beside)
        return beside
    folder = Path.home() / ".gpu-aco"
    make_folder(folder)
    return folder / f"{problem_file.name}.{digest(str(problem_file))[:8]}.edits.json"


@contextmanager
def held(journal: Path) -> Iterator[None]:
    """For one editor at a time. The system frees the lock when its process ends, however."""
    path = journal.with_name(f".gpu-aco-{digest(os.path.normcase(journal.name))[:12]}.lock")
    lock = locket.lock_file(str(path), timeout=0)
    try:
        lock.acquire()
    except locket.LockError:
        cause = "another editor has this problem open. Stop that first."
        raise InputError(f"{journal}: {cause}") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be locked: {error.strerror}.") from None
    try:
        yield
    finally:
        lock.release()
        with suppress(OSError):
            path.unlink()


class Journal:
    """It holds changes to the problem, so whatever else changes in the problem's file counts."""

    def __init__(self, path: Path, problem: ProblemData) -> None:
        self.path = path
        self._problem = problem
        self._head = {
            "format": FORMAT,
            "problem": content_key(problem),
            "path_width": problem.floor.path_width,
            "machines": [machine.name for machine in problem.machines],
        }
        self._encoded = lru_cache(maxsize=512)(partial(encoded, problem))

    def write(self, work: Work) -> None:
        """Each draft is a JSON text of its own, which is made only once."""
        as_text = self._encoded
        document = self._head | {
            "position": work.position,
            "steps": list(map(as_text, work.steps)),
            "alternatives": {name: as_text(draft) for name, draft in work.alternatives.items()},
            "curve": [{"max_moves": limit, "draft": as_text(draft)} for limit, draft in work.curve],
        }
        write_atomically(self.path, json.dumps(document).encode())

    def read(self) -> Work:
        fresh = Work([Draft.of_today(self._problem)])
        if not self.path.exists():
            return fresh
        try:
            document = Value(read_document(self.path), str(self.path))
            document.entries()
        except InputError as error:
            self._set_aside(error)
            return fresh
        check_format(document, FORMAT)
        try:
            return self._work(document)
        except InputError as error:
            self._set_aside(error)
            return fresh

    def _work(self, document: Value) -> Work:
        keys = document.table(("problem", "machines", "position", "steps"), strict=False)
        names = [item.text() for item in keys["machines"].items()]
        has_changed = keys["problem"].raw != self._head["problem"]
        drafts = DraftReader(self._problem, names, has_changed=has_changed)
        steps = [drafts.read(item) for item in keys["steps"].items()]
        if not steps:
            keys["steps"].fail("must not be empty.")
        work = Work(steps)
        work.go(int(keys["position"].number()))
        if "alternatives" in keys:
            kept = keys["alternatives"].entries()
            work.alternatives = {name: drafts.read(item) for name, item in kept.items()}
        if "path_width" in keys and keys["path_width"].raw != self._head["path_width"]:
            work.push(work.draft.with_path_width(None))  # the problem's is now the later word
        if has_changed:
            log.warning(f"{self.path}: the problem has changed. Your edits are made to it anew.")
        elif "curve" in keys:
            points = (item.table(("max_moves", "draft")) for item in keys["curve"].items())
            work.curve = [
                CurvePoint(int(point["max_moves"].number()), drafts.read(point["draft"]))
                for point in points
            ]
        log.info(f"Going on with the edits in {self.path}. Delete it to start afresh.")
        return work

    def _set_aside(self, error: InputError) -> None:
        aside = self.path.with_name(f"{self.path.name}.{os.getpid()}.damaged")
        try:
            self.path.replace(aside)
        except OSError:
            raise error from None
        log.warning(f"{error} It is kept as {aside.name}, and the editor starts afresh.")

"""The sweep's folder. A trial's file is the record; the table is rebuilt from those files."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from gpu_aco._errors import InputError
from gpu_aco._files.documents import read_document
from gpu_aco._files.output import check_writable, make_folder, write_atomically, write_json
from gpu_aco._files.spreadsheets import csv_bytes
from gpu_aco._files.values import Value, check_format
from gpu_aco._sweep.spec import Spec, Trial
from gpu_aco._text import plain

FORMAT = 1
TABLE = "trials.csv"
REPORT = "report.html"
BEST = "best-settings.toml"
_MARKER = "sweep.json"


class Entry(NamedTuple):
    """A trial that has ended. One that failed has an error and no total."""

    trial: Trial
    total: float | None
    seconds: float | None
    backend: str | None
    version: str | None
    error: str | None


class Folder:
    def __init__(self, path: Path, spec: Spec) -> None:
        self.path = path
        self._spec = spec
        if (path / _MARKER).exists():
            check_format(Value(read_document(path / _MARKER), str(path / _MARKER)), FORMAT)

    @contextmanager
    def held(self) -> Iterator[None]:
        """For one sweep at a time. The system frees the lock when its process ends, however."""
        import locket

        make_folder(self.path)
        check_writable(self.path / _MARKER)
        lock = locket.lock_file(str(self.path / ".lock"), timeout=0)
        try:
            lock.acquire()
        except locket.LockError:
            raise InputError(f"{self.path}: another sweep is running in this folder.") from None
        try:
            self._prepare()
            yield
        finally:
            lock.release()

    def _prepare(self) -> None:
        if not (self.path / _MARKER).exists():
            for name in (TABLE, REPORT, BEST):
                if (self.path / name).exists():
                    raise InputError(
                        f"{self.path}: has a {name} that is no sweep's. Choose another."
                    )
            write_json(self.path / _MARKER, {"format": FORMAT})
        make_folder(self.path / "results")
        for name in (TABLE, REPORT, BEST, "results/any"):
            check_writable(self.path / name)
        for draft in (*self.path.glob("*/.gpu-aco-*.tmp"), *self.path.glob(".gpu-aco-*.tmp")):
            draft.unlink(missing_ok=True)  # left by a sweep that was killed

    def entry(self, trial: Trial) -> Entry | None:
        """A file that is damaged counts as missing."""
        for kind in ("results", "failures"):
            with suppress(OSError, ValueError, KeyError, TypeError):
                return _entry(trial, json.loads(self._file(kind, trial).read_bytes()))
        return None

    def is_done(self, trial: Trial) -> bool:
        entry = self.entry(trial)
        return entry is not None and entry.error is None

    def entries(self) -> Iterator[Entry]:
        return filter(None, map(self.entry, self._spec.trials()))

    def add(self, trial: Trial, document: dict[str, Any]) -> Entry:
        """Save a result, or an `error`, and add its row to the table."""
        settings = self._spec.trial_settings(trial)
        document["trial"] |= {"problem": trial.problem, "settings": settings}
        entry = _entry(trial, document)
        if entry.error is None:
            write_json(self._file("results", trial), document)
            self._file("failures", trial).unlink(missing_ok=True)
        else:
            make_folder(self.path / "failures")
            write_json(self._file("failures", trial), document)
        with suppress(OSError), (self.path / TABLE).open("ab") as table:  # rewritten at the end
            table.write(csv_bytes([self._row(entry)]).removeprefix(b"\xef\xbb\xbf"))
        return entry

    def write_table(self, entries: Iterable[Entry]) -> int:
        """Returns the number of trials in it."""
        headings = ("problem", "seed", *self._swept, "total", "seconds", "backend", "status")
        rows = [(*headings, "error", "file"), *map(self._row, entries)]
        write_atomically(self.path / TABLE, csv_bytes(rows))
        return len(rows) - 1

    @property
    def _swept(self) -> list[str]:
        return [name for name in self._spec.variants[0] if name != "backend"]

    def _row(self, entry: Entry) -> tuple[Any, ...]:
        trial = entry.trial
        variant = self._spec.variants[trial.variant]
        file = self._file("failures" if entry.error else "results", trial).relative_to(self.path)
        return (
            *(plain(trial.problem), trial.seed, *(variant[name] for name in self._swept)),
            *(entry.total, entry.seconds, entry.backend or variant.get("backend")),
            *("failed" if entry.error else "ok", plain(entry.error or ""), file.as_posix()),
        )

    def _file(self, kind: str, trial: Trial) -> Path:
        return self.path / kind / f"{trial.key}.json"


def _entry(trial: Trial, document: dict[str, Any]) -> Entry:
    version = document["trial"]["version"]
    if "error" in document:
        return Entry(trial, None, None, None, version, str(document["error"]))
    total = float(document["cost"]["total"])
    run = document["run"]
    return Entry(trial, total, round(float(run["seconds"]), 4), run["backend"], version, None)


def count_done(path: Path, spec: Spec) -> int:
    return sum(map(Folder(path, spec).is_done, spec.trials()))

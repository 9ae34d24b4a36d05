"""`sweep`: wiring the file, the folder, a cluster and the report together."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from gpu_aco._errors import BackendError, InputError
from gpu_aco._files.output import write_atomically
from gpu_aco._formats.protection import check_replaceable
from gpu_aco._notices import log
from gpu_aco._run.settings_file import write_settings
from gpu_aco._sweep.environments import wanted_kind, worker_seats
from gpu_aco._sweep.folder import BEST, REPORT, TABLE, Folder
from gpu_aco._sweep.ranking import Rank, rank
from gpu_aco._sweep.spec import Spec, Trial, read_spec
from gpu_aco._text import counted, plain, table

_MOST_WARNINGS = 5


@dataclass(frozen=True)
class Sweep:
    """How a sweep stands. `print` gives the top of its ranking.

    Attributes:
        folder: Where its trials, table and report are.
        trials: How many the file asks for; `done` and `failed` count those that have ended.
        best: The best settings, as keywords for `solve`; None until a trial is done.
        ranking: Best first, each with `settings`, `gap`, `spread`, `by_problem` and `seconds`.
    """

    folder: Path
    trials: int
    done: int
    failed: int
    interrupted: bool
    best: Mapping[str, Any] | None
    ranking: Sequence[Rank] = field(repr=False)

    def __str__(self) -> str:
        lines = [f"{self.done:,} of {counted(self.trials, 'trial')} done, {self.failed:,} failed."]
        if self.ranking:
            rows = [(*self.ranking[0].settings, "Mean gap", "Spread")]
            for settings, gap, spread, *_ in self.ranking[:5]:
                figures = (f"{gap:.2%}", "-" if spread is None else f"{spread:.2%}")
                rows.append((*map(str, settings.values()), *figures))
            lines += [
                "",
                *table(rows, ">" * len(rows[0])),
                "",
                plain(f"Best: {self.folder / BEST}"),
            ]
        return "\n".join([*lines, plain(f"Report: {self.folder / REPORT}")])


def sweep(
    file: str | os.PathLike[str],
    out: str | os.PathLike[str],
    *,
    scheduler: str | None = None,
    workers: int | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Sweep:
    """Run the trials of a sweep file that the folder `out` lacks, and rank the settings.

    A trial that fails is recorded, and is tried again next time. Ctrl-C returns what there is.

    Args:
        scheduler: The address of a Dask scheduler. Without one, workers start on this machine.
        workers: The most local workers to start.
        progress: Called with the number of trials that have ended, and the number in all.

    Raises:
        InputError: The file is wrong, or the folder is unwritable or in use.
        BackendError: Dask is not installed, or the cluster cannot be reached or was lost.
    """
    if workers is not None and (scheduler is not None or workers < 1):
        raise InputError("workers must be 1 or more, and cannot go with a scheduler.")
    spec = read_spec(Path(file))
    if not find_spec("distributed"):
        raise BackendError('Sweeps need Dask. From the gpu-aco folder, run pip install ".[sweep]".')
    folder = Folder(Path(out), spec)
    for name in (TABLE, REPORT, BEST):
        check_replaceable(folder.path / name, [Path(file)])
    interrupted = False
    with folder.held():
        count = folder.write_table(entry for entry in folder.entries() if entry.error is None)
        log.info(f"{spec} {count:,} done already.")
        try:
            if count < spec.count:
                _run(spec, folder, count, scheduler, workers, progress or (lambda *_: None))
        except KeyboardInterrupt:
            interrupted = True
        finally:
            outcome = _conclude(spec, folder, interrupted)
    return outcome


def _run(
    spec: Spec,
    folder: Folder,
    done: int,
    scheduler: str | None,
    workers: int | None,
    progress: Callable[[int, int], object],
) -> None:
    from gpu_aco._sweep.cluster import existing_cluster, local_cluster
    from gpu_aco._sweep.dispatch import Dispatch, Lane

    def missing(kind: str | None = None) -> Iterator[Trial]:
        for trial in spec.trials():
            is_wanted = kind in (None, wanted_kind(spec.settings(trial.variant)))
            if is_wanted and not folder.is_done(trial):
                yield trial

    lanes = [Lane(missing())]
    if scheduler is None:
        most = min(workers or spec.count, spec.count - done)
        seats = worker_seats(map(spec.settings, range(len(spec.variants))), most)
        kinds = Counter(seat.kind for seat in seats)
        if len(kinds) > 1:
            lanes = [Lane(missing(kind), kind, count) for kind, count in kinds.items()]
        started = " and ".join(counted(count, f"{kind} worker") for kind, count in kinds.items())
        log.info(f"Starting {started} on this machine")
    failed = 0
    with (
        local_cluster(seats) if scheduler is None else existing_cluster(scheduler) as cluster,
        closing(Dispatch(cluster, spec).run(lanes)) as outcomes,
    ):
        progress(done, spec.count)
        for ended, (trial, document) in enumerate(outcomes, start=done + 1):
            if error := folder.add(trial, document).error:
                failed += 1
                if failed <= _MOST_WARNINGS:
                    which = f"{trial.problem}, seed {trial.seed}"
                    log.warning(plain(f"A trial of {which}, failed: {error}"))
            progress(ended, spec.count)


def _conclude(spec: Spec, folder: Folder, interrupted: bool) -> Sweep:
    from gpu_aco._sweep.report import render_report

    entries = list(folder.entries())
    folder.write_table(entries)
    ranks = rank(spec, entries)
    best = None
    if ranks:
        best = {**spec.fixed, **ranks[0].settings}
        write_settings(folder.path / BEST, best)
    else:  # one from an earlier form of the sweep would pass for this one's
        (folder.path / BEST).unlink(missing_ok=True)
    write_atomically(folder.path / REPORT, render_report(spec, entries, ranks).encode())
    failed = sum(entry.error is not None for entry in entries)
    return Sweep(folder.path, spec.count, len(entries) - failed, failed, interrupted, best, ranks)

"""Which settings did best, over seeds and across problems of any size."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from statistics import fmean, stdev
from typing import Any, NamedTuple

from gpu_aco._sweep.folder import Entry
from gpu_aco._sweep.spec import Spec


class Rank(NamedTuple):
    """A gap is the share by which a cost exceeds the lowest of any trial on its problem."""

    settings: Mapping[str, Any]  # the swept ones
    gap: float  # the mean over problems of the mean over seeds
    spread: float | None  # the standard deviation over seeds of the mean over problems
    by_problem: Mapping[str, float]
    seconds: float
    lacking: int  # trials that failed or have not run


def lowest_costs(entries: Sequence[Entry]) -> dict[str, float]:
    lowest: dict[str, float] = {}
    for trial, total, *_ in entries:
        if total is not None:
            lowest[trial.problem] = min(total, lowest.get(trial.problem, math.inf))
    return lowest


def rank(spec: Spec, entries: Sequence[Entry]) -> list[Rank]:
    """The best first. Settings that lack trials come last, since those may be the hard ones."""
    lowest = lowest_costs(entries)
    bases: dict[str, float] = defaultdict(float)
    done = [(entry, entry.total) for entry in entries if entry.total is not None]
    for entry, total in done:  # where the best is free, the worst sets the scale
        problem = entry.trial.problem
        bases[problem] = lowest[problem] or max(bases[problem], total)
    gaps: dict[int, list[tuple[Entry, float]]] = defaultdict(list)
    for entry, total in done:
        problem = entry.trial.problem
        gaps[entry.trial.variant].append((entry, (total - lowest[problem]) / (bases[problem] or 1)))
    ranks = []
    for variant, trials in sorted(gaps.items()):
        by_problem = _means(trials, "problem")
        by_seed = _means(trials, "seed")
        ranks.append(
            Rank(
                settings=spec.variants[variant],
                gap=fmean(by_problem.values()),
                spread=stdev(by_seed.values()) if len(by_seed) > 1 else None,
                by_problem=by_problem,
                seconds=fmean(entry.seconds or 0 for entry, _ in trials),
                lacking=len(lowest) * len(spec.seeds) - len(trials),
            )
        )
    return sorted(ranks, key=lambda rank: (rank.lacking, rank.gap))


def _means(gaps: Sequence[tuple[Entry, float]], field: str) -> dict[Any, float]:
    groups = defaultdict(list)
    for entry, gap in gaps:
        groups[getattr(entry.trial, field)].append(gap)
    return {key: fmean(values) for key, values in groups.items()}

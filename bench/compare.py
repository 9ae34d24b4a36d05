"""Every solver on every problem, at equal time and cores.

Each run is appended to a file as it ends and is not repeated, so a long comparison can be stopped,
continued, or extended with more seeds.
"""

import csv
import json
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any, NamedTuple

import gpu_aco
from bench.halls import tuning_halls
from bench.peers import Outcome, Trace
from bench.plants import generate_plant
from bench.shops import tuning_shops
from gpu_aco._api.problem import data_of
from gpu_aco._model.assessment import assess_plan
from gpu_aco._model.result import ResultData, make_result
from gpu_aco._run.engines import find_engine
from gpu_aco._run.progress import Progress

Found = tuple[gpu_aco.Result | ResultData | None, Trace]
Solver = Callable[[gpu_aco.Problem, float, int, int], Found]  # seconds, cores, seed
COLONIES: dict[str, dict[str, Any]] = {
    "refine": {},
    "no-pheromone": {"trail_weight": 0},
    "classic": {"method": "classic"},
    "refine-gpu": {"backend": "cuda"},
    "classic-gpu": {"backend": "cuda", "method": "classic"},
}
SOLVERS = (*COLONIES, "annealing", "scipy", "cp-sat")


class Instance(NamedTuple):
    problem: gpu_aco.Problem
    family: str
    reference: float | None  # without one, the best that any solver finds serves


def read_instances(folder: Path | None, family: str | None = None) -> list[Instance]:
    """The problems in a folder's index.csv, or generated ones; all, or those of one family."""
    if folder is None:
        plants = [generate_plant(size, 100) for size in (12, 30, 100)]
        plants += [generate_plant(30, 101, fill=0.9), generate_plant(40, 100, refit=True)]
        families = {"plant": plants, "paths": tuning_halls(), "aisles": tuning_shops()}
        wanted = (name for name in families if family in (None, name))
        return [Instance(problem, name, None) for name in wanted for problem in families[name]]
    with (folder / "index.csv").open(encoding="utf-8-sig", newline="") as index:
        rows = list(csv.DictReader(index))
    return [
        Instance(
            gpu_aco.load(folder / f"{row['name']}.json"), row["family"], float(row["reference"])
        )
        for row in rows
        if family in (None, row["family"])
    ]


def run_all(
    instances: Sequence[Instance],
    solvers: Sequence[str],
    seconds: float,
    cores: int,
    seeds: int,
    log: Path,
) -> list[dict[str, Any]]:
    """The records of all runs with this time and these cores, old and new."""
    lines = log.read_text(encoding="utf-8").splitlines() if log.exists() else []
    records = [
        record
        for record in map(json.loads, lines)
        if (record["seconds"], record["cores"]) == (seconds, cores)
    ]
    done = {(record["problem"], record["solver"], record["seed"]) for record in records}
    for seed in range(seeds):
        for instance in instances:
            problem = instance.problem
            for name, solver in _solvers_for(instance, solvers):
                if (problem.name, name, seed) in done:
                    continue
                result, trace = solver(problem, seconds, cores, seed)
                if result and result.faults:
                    raise RuntimeError(f"{name} broke a rule on {problem.name}: {result.faults[0]}")
                record = {"problem": problem.name, "solver": name, "seed": seed}
                record |= {"seconds": seconds, "cores": cores, "trace": _improvements(trace)}
                records.append({**record, "cost": result.cost.total if result else None})
                with log.open("a", encoding="utf-8") as stream:
                    print(json.dumps(records[-1]), file=stream)
    return records


def _solvers_for(instance: Instance, wanted: Sequence[str]) -> Iterator[tuple[str, Solver]]:
    for name in wanted:
        if name in COLONIES:
            if not name.endswith("gpu") or has_gpu():
                yield name, partial(_colony, COLONIES[name])
            continue
        if not _suits_peers(instance.problem):
            continue
        from bench.peers import annealing, assignment, cpsat

        peer = {"annealing": annealing, "scipy": assignment, "cp-sat": cpsat}[name]
        if peer.suits(instance.problem) and (name != "cp-sat" or instance.family == "plant"):
            yield name, partial(_peer, peer.run)


def _suits_peers(problem: gpu_aco.Problem) -> bool:
    """None plans several periods, or knows of carriers and workspaces."""
    data = data_of(problem)
    return not (
        data.periods or data.is_yearly or any(any(each.workspace) for each in data.machines)
    )


def _peer(run: Callable[..., Outcome], problem: gpu_aco.Problem, *budget: float) -> Found:
    poses, trace = run(problem, *budget)
    data = data_of(problem)
    return make_result(data, assess_plan(data, [poses])) if poses else None, trace


@cache
def has_gpu() -> bool:
    try:
        find_engine("cuda")
    except gpu_aco.BackendError:
        return False
    return True


def _colony(
    settings: dict[str, Any], problem: gpu_aco.Problem, seconds: float, cores: int, seed: int
) -> Found:
    trace = Trace()

    def note(progress: Progress) -> None:
        if progress.cost is not None:
            trace.append((progress.seconds, progress.cost))

    result = gpu_aco.solve(
        problem,
        progress=note,
        **{"backend": "cpu", "threads": cores, "time_limit": seconds, "seed": seed, **settings},
    )
    return result, trace


def _improvements(trace: Trace) -> Trace:
    kept = trace[:1]
    for point in trace:
        if point[1] < kept[-1][1]:
            kept.append(point)
    return kept

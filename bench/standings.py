"""The comparison's tables and plot."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import mean, median
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from bench.compare import SOLVERS, Instance
from bench.tables import print_table

Runs = Sequence[dict[str, Any]]
_COLOURS = ("#0072b2", "#56b4e9", "#009e73", "#000000", "#999999", "#d55e00", "#cc79a7", "#e69f00")


class Standings:
    def __init__(self, instances: Sequence[Instance], records: Runs) -> None:
        self._instances = instances
        self._runs: dict[str, dict[str, list[dict[str, Any]]]] = {
            instance.problem.name: defaultdict(list) for instance in instances
        }
        for record in records:
            if record["problem"] in self._runs:
                self._runs[record["problem"]][record["solver"]].append(record)
        self._references = {
            name: instance.reference
            or min(run["cost"] for runs in self._runs[name].values() for run in runs if run["cost"])
            for instance, name in zip(instances, self._runs, strict=True)
        }

    def print(self) -> None:
        for family in dict.fromkeys(instance.family for instance in self._instances):
            names = [
                instance.problem.name for instance in self._instances if instance.family == family
            ]
            solvers = [
                solver for solver in SOLVERS if any(solver in self._runs[name] for name in names)
            ]
            seeds = (
                max(len(self._runs[name].get(solver, ())) for name in names) for solver in solvers
            )
            header = [
                family,
                *(f"{solver} ({count})" for solver, count in zip(solvers, seeds, strict=True)),
            ]
            gaps = self._cells(names, solvers, _gap)
            print("Mean % above the reference; seeds in brackets:\n")
            rows = [*zip(names, gaps, strict=True), ("**mean**", gaps.mean(axis=0))]
            print_table(
                header, ([name, *(_shown(value, ".3f") for value in row)] for name, row in rows)
            )
            print("Seeds that reach the reference:\n")
            hits = zip(names, self._cells(names, solvers, _hits), strict=True)
            print_table(
                header, ([name, *(_shown(value, ".0f") for value in row)] for name, row in hits)
            )
            print("Median seconds to come within 1% of the reference:\n")
            times = zip(names, self._cells(names, solvers, _arrival), strict=True)
            print_table(
                header, ([name, *(_shown(value, ".1f") for value in row)] for name, row in times)
            )

    def plot(self, path: Path) -> None:
        """The largest problem of each family."""
        by_size = sorted(self._instances, key=lambda instance: len(instance.problem.machines))
        largest = {instance.family: instance.problem.name for instance in by_size}
        figure = Figure(figsize=(4.3 * len(largest) + 1.4, 3.6), layout="constrained")
        lines = {}
        for axes, name in zip(
            figure.subplots(1, len(largest), squeeze=False)[0], largest.values(), strict=True
        ):
            for solver, colour in zip(SOLVERS, _COLOURS, strict=True):
                if runs := self._runs[name].get(solver):
                    times = np.linspace(0, 1.01 * runs[0]["seconds"], 200)
                    costs = np.mean(
                        [[_cost_at(run, time) for time in times] for run in runs], axis=0
                    )
                    gaps = 100 * (costs / self._references[name] - 1)
                    style = "--" if solver == "no-pheromone" else "-"
                    (lines[solver],) = axes.plot(times, gaps, style, color=colour)
            axes.set_yscale("symlog", linthresh=0.1)
            axes.yaxis.set_major_formatter("{x:g}")
            axes.set(title=name, xlabel="seconds", ylabel="% above the reference")
            axes.grid(alpha=0.3)
        figure.legend(lines.values(), lines.keys(), loc="outside right center", frameon=False)
        figure.savefig(path, dpi=110)

    def _cells(
        self, names: Sequence[str], solvers: Sequence[str], measure: Callable[[Runs, float], float]
    ) -> Any:
        return np.array(
            [
                [
                    measure(runs, self._references[name])
                    if (runs := self._runs[name].get(solver))
                    else math.nan
                    for solver in solvers
                ]
                for name in names
            ]
        )


def _gap(runs: Runs, reference: float) -> float:
    return 100 * (
        mean(math.inf if run["cost"] is None else float(run["cost"]) for run in runs) / reference
        - 1
    )


def _hits(runs: Runs, reference: float) -> float:
    return sum(run["cost"] is not None and run["cost"] <= reference * (1 + 1e-9) for run in runs)


def _arrival(runs: Runs, reference: float) -> float:
    near = 1.01 * reference
    return median(
        next((float(time) for time, cost in run["trace"] if cost <= near), math.inf) for run in runs
    )


def _cost_at(run: dict[str, Any], seconds: float) -> float:
    return min((float(cost) for time, cost in run["trace"] if time <= seconds), default=math.nan)


def _shown(value: float, form: str) -> str:
    if math.isnan(value):
        return ""
    return "never" if math.isinf(value) else format(value, form)

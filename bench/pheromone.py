"""Whether trails help the classic colony: default settings against a trail weight of 0."""

from collections.abc import Sequence
from statistics import mean, stdev
from typing import Any

import gpu_aco
from bench.tables import print_table
from gpu_aco._colony.stopping import DEFAULT_ITERATIONS


def compare_pheromone(problems: Sequence[gpu_aco.Problem], seeds: int) -> None:
    print(f"Mean cost over {seeds} seeds after {DEFAULT_ITERATIONS} iterations.\n")
    header = ("Problem", "Without trails", "With trails", "Saving ± standard error", "Seeds won")
    print_table(header, (_row(problem, seeds) for problem in problems))


def _row(problem: gpu_aco.Problem, seeds: int) -> Sequence[str]:
    def costs(**settings: Any) -> list[float]:
        return [
            gpu_aco.solve(
                problem, method="classic", seed=seed, iterations=DEFAULT_ITERATIONS, **settings
            ).cost.total
            for seed in range(seeds)
        ]

    blind, guided = costs(trail_weight=0), costs()
    savings = [(a - b) / (mean(blind) or 1) for a, b in zip(blind, guided, strict=True)]
    error = stdev(savings) / seeds**0.5 if seeds > 1 else float("nan")
    return (
        problem.name,
        f"{mean(blind):,.0f}",
        f"{mean(guided):,.0f}",
        f"{mean(savings):.1%} ± {error:.1%}",
        f"{sum(saving > 0 for saving in savings)} of {seeds}",
    )

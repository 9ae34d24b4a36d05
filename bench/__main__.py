"""The benchmark command."""

import argparse
import sys
from pathlib import Path

import gpu_aco
from bench.pheromone import compare_pheromone
from bench.plants import generate_plant
from bench.speed import measure_speed
from bench.tables import describe_machine


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m bench")
    commands = parser.add_subparsers(dest="command", required=True)
    speed = commands.add_parser("speed", help="ants a second and time per phase, on every backend")
    speed.add_argument("problem", type=Path, nargs="?", help="default: a generated plant")
    speed.add_argument("--ants", type=int, default=64)
    speed.add_argument("--greediness", type=float, help="0 makes every step a weighted draw")
    speed.add_argument("--rounds", type=int, default=15)
    pheromone = commands.add_parser("pheromone", help="the classic colony with and without trails")
    pheromone.add_argument("problems", type=Path, nargs="*", help="default: generated plants")
    pheromone.add_argument("--seeds", type=int, default=5)
    options = parser.parse_args()

    print(describe_machine(), end="\n\n")
    if options.command == "speed":
        problem = gpu_aco.load(options.problem) if options.problem else generate_plant(100, 100)
        measure_speed(problem, options.rounds, ants=options.ants, greediness=options.greediness)
    else:
        problems = [gpu_aco.load(path) for path in options.problems]
        compare_pheromone(problems or [generate_plant(n, 100) for n in (12, 30, 60)], options.seeds)


if __name__ == "__main__":
    try:
        main()
    except (gpu_aco.InputError, gpu_aco.InfeasibleError) as error:
        sys.exit(f"bench: error: {error}")

"""The benchmark command."""

import argparse
import sys
from pathlib import Path

import gpu_aco
from bench.compare import SOLVERS, has_gpu, read_instances, run_all
from bench.drawings import measure_drawings
from bench.editor import measure_editor
from bench.gpu_model.figures import model_gpu
from bench.gpu_report import write_gpu_report
from bench.growth import measure_growth
from bench.halls import generate_hall
from bench.moves import count_moves
from bench.paths import measure_large_hall, measure_paths
from bench.pheromone import compare_pheromone
from bench.plants import generate_plant, write_tuning_plants
from bench.ptxsim import SimulationError
from bench.response import measure_response
from bench.scale import measure_scale
from bench.speed import measure_speed
from bench.standings import Standings
from bench.sweeps import measure_sweeps
from bench.tables import describe_machine


def _parser() -> argparse.ArgumentParser:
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
    compare = commands.add_parser("compare", help="the colonies and their peers, at equal time")
    compare.add_argument("folder", type=Path, nargs="?", help="holds index.csv; default: generated")
    compare.add_argument("--seconds", type=float, default=10.0)
    compare.add_argument("--seeds", type=int, default=5)
    compare.add_argument("--cores", type=int, default=2)
    compare.add_argument("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS)
    compare.add_argument("--family", help="only the problems of this family")
    compare.add_argument("--no-growth", action="store_true", help="leave out the growth table")
    compare.add_argument("--out", type=Path, default=Path("bench-output"), help="runs and plot")
    moves = commands.add_parser("moves", help="how often each kind of move is tried and kept")
    moves.add_argument("problems", type=Path, nargs="*", help="default: a plant and a hall")
    moves.add_argument("--iterations", type=_positive, default=600)
    paths = commands.add_parser("paths", help="what paths cost in time and memory")
    paths.add_argument("halls", type=Path, nargs="*", help="default: generated halls")
    model = commands.add_parser("gpu-model", help="what a move would cost on a GPU, by a model")
    model.add_argument("problem", type=Path)
    model.add_argument(
        "--moves", type=_positive, default=500, help="that each ant is simulated for"
    )
    model.add_argument("--profile", action="store_true", help="where the cycles go")
    model.add_argument("--json", action="store_true", help="end with the figures in one line")
    gpu = commands.add_parser("gpu", help="test a real GPU, and set it against the CPU")
    gpu.add_argument("--seconds", type=float, default=10.0)
    gpu.add_argument("--out", type=Path, default=Path("gpu-report.md"))
    sweeps = commands.add_parser("sweep", help="how sweeps scale with workers and with trials")
    sweeps.add_argument("--rounds", type=int, default=2)
    commands.add_parser("response", help="how well time limits hold, and how soon Ctrl-C answers")
    commands.add_parser("scale", help="whole commands on usual inputs, and on ten times as much")
    commands.add_parser("drawings", help="importing a large drawing, beside opening it")
    commands.add_parser("editor", help="how soon the page answers a drop, and its frames in a drag")
    commands.add_parser("plants", help="write the plants that the files in bench/tuning sweep over")
    return parser


def _positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def main() -> None:
    options = _parser().parse_args()
    print(describe_machine(), end="\n\n")
    if options.command == "speed":
        problem = gpu_aco.load(options.problem) if options.problem else generate_plant(100, 100)
        measure_speed(problem, options.rounds, ants=options.ants, greediness=options.greediness)
    elif options.command == "moves":
        problems = [gpu_aco.load(path) for path in options.problems]
        count_moves(
            problems or [generate_plant(100, 100), generate_hall(30, 100)], options.iterations
        )
    elif options.command == "paths":
        measure_large_hall(500, seconds=10, cores=2)
        halls = [gpu_aco.load(path) for path in options.halls]
        measure_paths(halls or [generate_hall(size, 100) for size in (12, 30, 100)])
    elif options.command == "gpu-model":
        problem = gpu_aco.load(options.problem)
        model_gpu(problem, options.moves, profile=options.profile, as_json=options.json)
    elif options.command == "gpu":
        sys.exit(0 if write_gpu_report(options.out, options.seconds) else 1)
    elif options.command == "sweep":
        measure_sweeps(options.rounds)
    elif options.command == "plants":
        write_tuning_plants(Path(__file__).with_name("tuning"))
    elif options.command == "scale":
        measure_scale()
    elif options.command == "drawings":
        measure_drawings(100_000)
    elif options.command == "editor":
        measure_editor(machines=100, crowd=500, drops=20)
    elif options.command == "response":
        measure_response()
    elif options.command == "compare":
        _compare(options)
    else:
        problems = [gpu_aco.load(path) for path in options.problems]
        compare_pheromone(
            problems or [generate_plant(size, 100) for size in (12, 30, 60)], options.seeds
        )


def _compare(options: argparse.Namespace) -> None:
    instances = read_instances(options.folder, options.family)
    if not instances:
        sys.exit(f"bench: error: no problem is of the family {options.family!r}.")
    options.out.mkdir(parents=True, exist_ok=True)
    log = options.out / "runs.jsonl"
    print(f"Runs are added to {log}; delete it to measure them again.\n", flush=True)
    records = run_all(
        instances, options.solvers, options.seconds, options.cores, options.seeds, log
    )
    standings = Standings(instances, records)
    standings.print()
    standings.plot(options.out / "convergence.png")
    if not options.no_growth:
        measure_growth("cpu", options.cores)
        if has_gpu():
            measure_growth("cuda", options.cores)


if __name__ == "__main__":
    try:
        main()
    except (
        gpu_aco.InputError,
        gpu_aco.InfeasibleError,
        gpu_aco.BackendError,
        SimulationError,
        OSError,
    ) as error:
        sys.exit(f"bench: error: {error}")

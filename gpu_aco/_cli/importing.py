"""`gpu-aco import`."""

import argparse
from pathlib import Path

import gpu_aco
from gpu_aco._cli.tables import add_table_flags, table_keywords
from gpu_aco._files.output import check_writable
from gpu_aco._formats.problems import check_suffix
from gpu_aco._formats.records import DRAWING_UNITS
from gpu_aco._notices import log
from gpu_aco._text import counted, listing, plain

_LAYERS = {
    "walls": "outer and inner walls",
    "blocked": "columns, and what else no machine may stand on",
    "aisles": "as outlines or centre lines",
    "equipment": "machines, as blocks or outlines",
}
_OPTIONS = ("unit", "hall", "aisle_width", "problem_unit", "path_width", "picture")


def add_import_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("drawing", type=Path, metavar="DRAWING.dxf")
    parser.add_argument("--out", type=Path, metavar="PROBLEM", help="write it as .json or .xlsx")
    parser.add_argument(
        "--picture", type=Path, metavar="FILE", help="draw it over the original: .png, .svg, .pdf"
    )
    layers = parser.add_argument_group("layers; each may repeat")
    for role, meaning in _LAYERS.items():
        layers.add_argument(f"--{role}", action="append", default=[], metavar="LAYER", help=meaning)
    parser.add_argument("--unit", choices=DRAWING_UNITS, help="the drawing's; overrides its header")
    parser.add_argument("--problem-unit", choices=DRAWING_UNITS, default="m", help="default: m")
    parser.add_argument("--hall", type=int, metavar="N", help="which of several, from the west")
    parser.add_argument("--aisle-width", type=float, metavar="W", help="around centre lines")
    parser.add_argument("--path-width", type=float, metavar="W", help="that every flow needs")
    add_table_flags(parser, with_floor=False)


def import_drawing(options: argparse.Namespace) -> int:
    """Make a problem from a CAD drawing. With no layers named, list them and guess their roles."""
    layers = {role: getattr(options, role) for role in _LAYERS}
    if not any(layers.values()):
        print(gpu_aco.survey_drawing(options.drawing, unit=options.unit).text(options.out))
        if options.out or options.picture:
            log.warning("Nothing is written until the layers are named.")
        return 0
    if options.out:
        check_suffix(options.out)
    for path in filter(None, (options.out, options.picture)):
        check_writable(path)
    given = {name: getattr(options, name) for name in _OPTIONS}
    problem = gpu_aco.import_drawing(options.drawing, **layers, **given, **table_keywords(options))
    if options.out:
        problem.save(options.out)
    for path in filter(None, (options.out, options.picture)):
        log.info(f"Wrote {path}")
    print(_summary(problem))
    if not options.out:
        print("To keep it, add --out with a .json or an .xlsx file.")
    return 0


def _summary(problem: gpu_aco.Problem) -> str:
    floor = problem.floor
    names = [machine.name for machine in problem.machines]
    return "\n".join(
        [
            plain(f"{problem.name}: a hall of {floor.width:g} x {floor.height:g} {problem.unit}"),
            f"Rectangles: {len(floor.blocked):,} blocked, {len(floor.aisles):,} of aisle",
            f"{counted(len(names), 'machine')}{': ' if names else ''}{listing(names, 30)}",
            counted(len(problem.flows), "flow"),
        ]
    )

"""The flags that name tables and say how to read them."""

import argparse
from pathlib import Path
from typing import Any

from gpu_aco._cli.repeats import last_words
from gpu_aco._formats.tables.choices import CHARTS, PLACES
from gpu_aco._model.parts import SIDES

_PLAIN = (
    *("machines", "flows", "demand", "costs", "carriers", "areas", "floor"),
    *("years", "load_from", "workspace", "encoding", "decimal"),
    *("places", "chart", "between_stops", "aspect"),
)
_REPEATED = {
    "sheets": "--sheet",
    "columns": "--column",
    "rows": "--rows",
    "closeness": "--closeness",
}


def add_table_flags(parser: argparse.ArgumentParser, *, with_floor: bool = True) -> None:
    tables = parser.add_argument_group("tables: CSV, TSV, or a workbook[:SHEET]")
    for name, meaning in (
        ("machines", "the equipment list"),
        ("flows", "a list, a chart or routings; may be repeated, to add them up"),
        ("demand", "by product, for routings that lack it"),
        ("costs", "each pair's cost for a unit of distance"),
        ("carriers", "forklifts, carts and people: their widths, speeds and costs per hour"),
        ("areas", "aisles, blocked areas and zones"),
    ):
        action = "append" if name == "flows" else "store"
        tables.add_argument(f"--{name}", type=Path, action=action, metavar="TABLE", help=meaning)
    if with_floor:
        tables.add_argument("--floor", metavar="WIDTHxHEIGHT", help="the hall, such as 40x25m")

    plant = parser.add_argument_group("for any kind of problem")
    plant.add_argument("--years", type=float, metavar="N", help="that the layout will last")
    plant.add_argument("--load-from", choices=SIDES, help="for each machine without ports")
    plant.add_argument(
        "--workspace", type=_room, metavar="W|front=W,...", help="for each machine without one"
    )

    doubts = parser.add_argument_group("settling a doubt about a table; the first three may repeat")
    for flag, name, shape, meaning in (
        (
            "sheet",
            "sheets",
            "NAME=KIND",
            "machines, flows, demand, costs, closeness, ... or ignore",
        ),
        ("column", "columns", "[SHEET:]HEADING=HEADING", "read it by another heading, or ignore"),
        ("rows", "rows", "[SHEET:]ROWS=read|ignore", "such as Flows:4-6,9 or hidden"),
    ):
        doubts.add_argument(
            f"--{flag}", dest=name, type=_statement, action="append", metavar=shape, help=meaning
        )
    doubts.add_argument("--places", choices=PLACES, type=_british, help="what X and Y give")
    doubts.add_argument("--chart", choices=CHARTS, help="how to read a from-to chart")
    doubts.add_argument("--between-stops", metavar="SIGNS", help="what parts a route's stops")
    doubts.add_argument(
        "--closeness",
        type=_scale,
        action="extend",
        metavar="A=4,E=3,...",
        help="amounts; for X, a distance",
    )
    doubts.add_argument("--aspect", type=float, metavar="X", help="width over depth, for areas")
    doubts.add_argument("--encoding", metavar="NAME", help="of tables that are not Unicode")
    doubts.add_argument("--decimal", metavar=".|,", help="the decimal mark")


def table_keywords(options: argparse.Namespace) -> dict[str, Any]:
    """Those of `gpu_aco.load` that were given."""
    given = {name: value for name, value in vars(options).items() if value is not None}
    keywords = {name: given[name] for name in _PLAIN if name in given}
    statements = {name: flag for name, flag in _REPEATED.items() if name in given}
    return keywords | {name: last_words(flag, given[name]) for name, flag in statements.items()}


def _statement(text: str) -> tuple[str, str]:
    subject, _, verdict = text.rpartition("=")
    if not subject.strip() or not verdict.strip():
        raise argparse.ArgumentTypeError(f"{text!r} needs something on each side of a =")
    return subject.strip(), verdict.strip()


def _british(text: str) -> str:
    return text.lower().replace("center", "centre")


def _room(text: str) -> float | dict[str, float]:
    try:
        if "=" not in text:
            return float(text)
        return {side: float(length) for side, length in map(_statement, text.split(","))}
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"{text!r} must be like 1, or front=1.2,left=0.5"
        ) from None


def _scale(text: str) -> list[tuple[str, float]]:
    try:
        return [(rating, float(value)) for rating, value in map(_statement, text.split(","))]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} must be like A=16,E=8,X=5") from None

"""Where a kernel's modelled cycles go, by function and by line."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from bench.ptxsim import Report
from bench.ptxsim.operation import Operation
from bench.tables import print_table
from gpu_aco._backends.source import KERNEL_FOLDER

_ROWS = 15


class _Line(NamedTuple):
    place: str
    function: str


def print_profile(report: Report) -> None:
    lines = list(_source_lines("entries.cu"))

    def stack(operation: Operation) -> list[_Line]:
        """Its own line, then those that it was inlined at."""
        return [lines[number - 1] for number in operation.origin if 0 < number <= len(lines)]

    views: dict[str, Callable[[Operation], list[str]]] = {
        "Function, with what it calls": lambda at: [line.function for line in stack(at)],
        "Function, by itself": lambda at: [line.function for line in stack(at)[:1]],
        "Line": lambda at: [line.place for line in stack(at)[:1]],
    }
    for title, keys in views.items():
        shares = report.profile(keys)[:_ROWS]
        rows = ([str(key), f"{cycles:.1%}", f"{issued:.1%}"] for key, cycles, issued in shares)
        print_table([title, "Modelled cycles", "Instructions"], rows)


def _source_lines(name: str) -> Iterator[_Line]:
    """Where each line of the spliced source comes from."""
    function = name
    text = (KERNEL_FOLDER / name).read_text(encoding="utf-8")
    for number, line in enumerate(text.split("\n"), 1):
        if included := re.fullmatch(r'#include "(.+)"', line):
            yield from _source_lines(included[1])
            continue
        if defined := re.search(r"^[^#/]*\b(?:DEVICE|STEP|KERNEL)\b[^(]*?(\w+)\(", line):
            function = defined[1]
        yield _Line(f"{name}:{number}", function)

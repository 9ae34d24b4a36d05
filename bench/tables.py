"""Printing results as Markdown, ready for the docs."""

import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import psutil

from gpu_aco._backends.host import usable_cores


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    for row in (header, ["---", *["--:"] * (len(header) - 1)]):
        print(f"| {' | '.join(row)} |")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
    print()


def clock_hertz() -> float | None:
    """The processor's stated clock. A boost, or a busy neighbour, changes the real one."""
    frequency = psutil.cpu_freq() if hasattr(psutil, "cpu_freq") else None
    return (frequency.max or frequency.current) * 1e6 if frequency else None


def describe_machine() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    clock = f" at {hertz / 1e9:.1f} GHz" if (hertz := clock_hertz()) else ""
    return (
        f"{found[1] if found else platform.machine()}, {usable_cores()} cores{clock}; "
        f"Python {platform.python_version()}, NumPy {np.__version__}"
    )

"""How much memory a colony needs, and how much this process can get."""

import sys
from pathlib import Path

import psutil

_CGROUPS = (
    ("/sys/fs/cgroup", "memory.max", "memory.current"),
    ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes"),
)


def trail_bytes(movable: int, width: int, height: int) -> int:
    """An upper estimate of what grows with the grid, known before anything is allocated."""
    # Each machine has a trail, averages for two shapes, and bitmaps. One step takes the rest.
    cells = (width + 32) * height
    return cells * (14 * movable + 200) + 32 * movable * movable


def ant_bytes(machines: int, ants: int) -> int:
    return ants * (32 * machines + 32)


def host_free_bytes() -> int:
    """The least of free memory, a container's allowance, and what ulimit leaves."""
    limits = [psutil.virtual_memory().available]
    for folder, most, used in _CGROUPS:
        try:
            read = {n: Path(folder, n).read_text() for n in (most, used, "memory.stat")}
            stat = dict(line.split() for line in read["memory.stat"].splitlines())
            cache = sum(int(stat.get(kind, 0)) for kind in ("inactive_file", "active_file"))
            limits.append(int(read[most]) - int(read[used]) + cache)
        except (OSError, ValueError):  # no such cgroup, or its limit is "max"
            continue
    if sys.platform == "linux":
        process = psutil.Process()
        address_space, _ = process.rlimit(psutil.RLIMIT_AS)
        if address_space != psutil.RLIM_INFINITY:
            limits.append(address_space - process.memory_info().vms)
    return max(0, int(min(limits)))

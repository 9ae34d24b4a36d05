"""The cores and the memory that this process can get."""

import math
import os
import sys
from pathlib import Path

import psutil

_CGROUPS = (
    ("/sys/fs/cgroup", "memory.max", "memory.current"),
    ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes"),
)


def usable_cores() -> int:
    """The cores that this process may use, within a container's quota."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    try:
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        return min(cores or 1, math.ceil(int(quota) / int(period)))
    except (OSError, ValueError):  # no such cgroup, or its quota is "max"
        return cores or 1


def host_free_bytes() -> int:
    """The least of free memory, a container's allowance, and what ulimit leaves."""
    limits = [psutil.virtual_memory().available]
    for folder, most, used in _CGROUPS:
        try:
            read = {name: Path(folder, name).read_text() for name in (most, used, "memory.stat")}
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

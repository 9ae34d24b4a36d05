"""The cores and the memory that this process can get."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

_MEMBERSHIPS = Path("/proc/self/cgroup")
_CGROUPS = Path("/sys/fs/cgroup")
# The files of a limit and of its use, in versions 2 and 1.
_MEMORY_FILES = (
    ("memory.max", "memory.current"),
    ("memory.limit_in_bytes", "memory.usage_in_bytes"),
)
_QUOTA_FILES = (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"))


def usable_cores() -> int:
    """The cores that this process may use, within the quota of its job or container."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limits = [cores or 1]
    for folder in _own_cgroups("cpu"):
        for names in _QUOTA_FILES:
            with suppress(OSError, ValueError):  # no such file, or the quota is "max"
                words = " ".join((folder / name).read_text() for name in names).split()
                quota, period = map(int, words)
                if quota > 0:
                    limits.append(math.ceil(quota / period))
    return min(limits)


def host_free_bytes() -> int:
    """The least of free memory, the allowance of a job or container, and what ulimit leaves."""
    limits = [psutil.virtual_memory().available]
    for folder in _own_cgroups("memory"):
        for names in _MEMORY_FILES:
            with suppress(OSError, ValueError):  # no such file, or the limit is "max"
                most, used = (int((folder / name).read_text()) for name in names)
                limits.append(most - used + _cached_bytes(folder))
    if sys.platform == "linux":
        process = psutil.Process()
        address_space, _ = process.rlimit(psutil.RLIMIT_AS)
        if address_space != psutil.RLIM_INFINITY:
            limits.append(address_space - process.memory_info().vms)
    return max(0, int(min(limits)))


def _cached_bytes(folder: Path) -> int:
    """Of files, which the kernel gives up when the memory is needed."""
    stat = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
    kinds = ("inactive_file", "active_file")
    return sum(int(stat.get(f"total_{kind}", stat.get(kind, 0))) for kind in kinds)


def _own_cgroups(controller: str) -> Iterator[Path]:
    """This process's and all above it: Slurm and systemd set their limits some levels up."""
    try:
        memberships = _MEMBERSHIPS.read_text().splitlines()
    except OSError:
        return
    for membership in memberships:
        _, controllers, name = membership.split(":", 2)
        if not controllers or controller in controllers.split(","):
            mount = _CGROUPS / controller if controllers else _CGROUPS
            group = PurePosixPath(name.lstrip("/"))
            yield from (mount / level for level in (group, *group.parents))

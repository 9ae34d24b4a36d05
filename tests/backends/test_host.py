"""Limits that are set on a group above this process's own."""

import pytest

from gpu_aco._backends import host

VERSIONS = {
    "0::/slurm/job/step\n": {
        "slurm/job/memory.max": "1000",
        "slurm/job/memory.current": "400",
        "slurm/job/memory.stat": "anon 350\ninactive_file 50",
        "slurm/job/step/memory.max": "max",
        "slurm/cpu.max": "50000 100000",
        "slurm/job/cpu.max": "max 100000",
    },
    "4:memory:/job/step\n3:cpu,cpuacct:/job\n": {
        "memory/job/memory.limit_in_bytes": "1000",
        "memory/job/memory.usage_in_bytes": "400",
        "memory/job/memory.stat": "inactive_file 1\ntotal_inactive_file 50",
        "cpu/job/cpu.cfs_quota_us": "90000",
        "cpu/job/cpu.cfs_period_us": "100000",
        "cpu/cpu.cfs_quota_us": "-1",
        "cpu/cpu.cfs_period_us": "100000",
    },
}


@pytest.mark.parametrize("memberships", VERSIONS)
def test_the_tightest_group_counts(tmp_path, monkeypatch, memberships):
    for name, text in {"own": memberships, **VERSIONS[memberships]}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(host, "_MEMBERSHIPS", tmp_path / "own")
    monkeypatch.setattr(host, "_CGROUPS", tmp_path)
    monkeypatch.setattr(host.os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert (host.host_free_bytes(), host.usable_cores()) == (650, 1)

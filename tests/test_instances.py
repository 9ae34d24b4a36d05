"""Results for a folder of instances, checked by the checker that comes with them.

GPU_ACO_SHARED names a folder holding `instances/` and `check_layout.py`; by default `../shared`.
"""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import gpu_aco

SHARED = Path(os.environ.get("GPU_ACO_SHARED") or Path(__file__).parents[2] / "shared")
INSTANCES = sorted(SHARED.glob("instances/**/*.json"))


@pytest.mark.skipif(not INSTANCES, reason="no instance folder; see GPU_ACO_SHARED")
@pytest.mark.parametrize("path", INSTANCES or [Path()], ids=lambda path: path.stem)
def test_the_result_passes_the_checker(path, tmp_path):
    gpu_aco.solve(gpu_aco.load(path), iterations=3, ants=8).save(tmp_path / "result.json")
    command = [sys.executable, SHARED / "check_layout.py", path, tmp_path / "result.json"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr

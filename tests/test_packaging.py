"""What gets installed, and what importing it drags in."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def python(*arguments, cwd, **environment):
    command = [sys.executable, *map(str, arguments)]
    done = subprocess.run(
        command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_import_is_light():
    modules = python("-c", "import gpu_aco, sys; print(*sys.modules)", cwd=ROOT).split()
    heavy = "cupy matplotlib cpu_fallback tqdm openpyxl ezdxf jinja2 dask distributed"
    heavy += " python_calamine xlrd scipy shapely starlette uvicorn"
    assert not set(heavy.split()) & set(modules)


def test_an_sdist_builds_without_kernels_and_runs_the_example(tmp_path):
    pytest.importorskip("hatchling")
    python("-m", "build", "--no-isolation", "-x", "-o", tmp_path, cwd=ROOT, GPU_ACO_KERNELS="none")
    (wheel,) = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    assert (site / "gpu_aco" / "kernels" / "entries.cu").exists()
    # -S leaves out the editable install's import hook.
    paths = os.pathsep.join([str(site), *(p for p in sys.path if "-packages" in p)])
    arguments = ["example", "--iterations", 2, "--ants", 4]
    hidden = {"PYTHONPATH": paths, "CUDA_VISIBLE_DEVICES": ""}
    output = python("-S", "-m", "gpu_aco", *arguments, cwd=tmp_path, **hidden)
    assert "not built at install" in output
    assert "backend numpy" in output
    assert (tmp_path / "example-output" / "gearbox-shop.html").exists()

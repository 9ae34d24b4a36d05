"""The stand-in for CuPy, for processes that a test starts."""

import os
from pathlib import Path

from tests.emulator.cupy_double import Cupy

_MODULE = """
import sys
sys.path.append({root!r})
from tests.support.fake_gpu import from_environment
sys.modules["cupy"] = from_environment()
"""


def install_fake_gpu(folder, monkeypatch, **variables):
    """`from_environment` says what the variables are."""
    Cupy()  # so that the emulator is built just once
    (folder / "gpu").mkdir()
    (folder / "gpu" / "cupy.py").write_text(_MODULE.format(root=str(Path(__file__).parents[2])))
    monkeypatch.setenv("PYTHONPATH", str(folder / "gpu"))
    monkeypatch.delenv("CUDA_VISIBLE_DEVICES", raising=False)
    for name, value in variables.items():
        monkeypatch.setenv(f"FAKE_{name.upper()}", str(value))


def from_environment():
    visible = os.environ.get("CUDA_VISIBLE_DEVICES")
    gpu = Cupy(devices=1 if visible else int(os.environ.get("FAKE_GPUS", "1")))
    gpu.compile_seconds = float(os.environ.get("FAKE_COMPILE_SECONDS", "0"))
    gpu.launches_to_fault = float(os.environ.get("FAKE_LAUNCHES", "inf"))
    if (visible or "0") in os.environ.get("FAKE_BROKEN", "").split(","):
        gpu.launches_to_fault = 0
    return gpu

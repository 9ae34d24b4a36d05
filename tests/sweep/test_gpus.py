"""Local workers beside GPUs: those that work, those that do not, and those that stop."""

from types import SimpleNamespace

import pytest

from gpu_aco._sweep import environments
from tests.support.fake_gpu import install_fake_gpu
from tests.support.problems import small_shop
from tests.support.sweeps import python, rows_of, write_sweep

BOTH = [{"backend": "cuda"}, {"backend": "cpu", "threads": 2}]


@pytest.mark.parametrize(
    ("gpus", "visible", "settings", "most", "expected"),
    [
        (0, None, [{}], 99, [None] * 8),
        (0, "", [{"threads": 3}], 99, [None] * 2),
        (1, None, [{}], 99, ["0"]),
        (4, None, [{}], 3, ["0", "1", "2"]),
        (2, "3, GPU-8f2c", [{}], 99, ["3", "GPU-8f2c"]),
        (1, "2,-1,0", [{"backend": "cuda"}], 99, ["2"]),
        (4, None, [{"backend": "cpu", "threads": 16}], 99, [None]),
        (2, "broken,1", [{}], 99, ["1"]),
        (1, "broken", [{}], 99, [None] * 8),
        (2, None, BOTH, 99, ["0", "1", None, None, None]),
        (2, None, BOTH, 2, ["0", None]),
        (2, None, BOTH, 1, ["0"]),
    ],
)
def test_a_worker_for_each_gpu_or_core(monkeypatch, gpus, visible, settings, most, expected):
    runtime = SimpleNamespace(getDeviceCount=lambda: gpus, CUDARuntimeError=RuntimeError)
    cupy = SimpleNamespace(cuda=SimpleNamespace(runtime=runtime))
    monkeypatch.setattr(environments, "import_cupy", lambda: cupy)
    monkeypatch.setattr(environments, "usable_cores", lambda: 8)
    monkeypatch.setattr(environments, "_fault_of", lambda gpu: "it fails." * (gpu == "broken"))
    monkeypatch.delenv("CUDA_VISIBLE_DEVICES", raising=False)
    if visible is not None:
        monkeypatch.setenv("CUDA_VISIBLE_DEVICES", visible)
    seats = environments.worker_seats(settings, most)
    assert [seat.environment.get("CUDA_VISIBLE_DEVICES") for seat in seats] == expected


def swept(folder, text):
    pytest.importorskip("distributed", reason="needs the sweep extra")
    write_sweep(folder, f"ants = 2\n{text}", small=small_shop())
    with python("-m", "gpu_aco", "sweep", "sweep.toml", "--out", "out", cwd=folder) as process:
        process.wait(300)
    return rows_of(folder / "out"), process.log.read_text()


def test_gpus_are_tried_and_each_backend_has_workers_of_its_own(tmp_path, monkeypatch):
    install_fake_gpu(tmp_path, monkeypatch, gpus=2, broken=0)
    rows, said = swept(tmp_path, 'seeds = 3\niterations = 2\n[grid]\nbackend = ["cuda", "numpy"]')
    assert [row["status"] for row in rows] == ["ok"] * 6  # a CPU worker would take GPU 0, and fail
    assert "GPU 0 gets no worker" in said
    assert "Starting 1 GPU worker and" in said


def test_a_worker_whose_gpu_has_failed_makes_way_for_another(tmp_path, monkeypatch):
    install_fake_gpu(tmp_path, monkeypatch, launches=60)
    rows, said = swept(tmp_path, 'seeds = 9\niterations = 2\nbackend = "cuda"')
    failed = sum(row["status"] != "ok" for row in rows)
    assert len(rows) == 9
    assert 1 <= failed <= said.count("A worker has ended") + 1 <= 3

"""Sweeps on real schedulers and workers, all on loopback, some of which get killed."""

import socket
import time
from contextlib import ExitStack

import psutil
import pytest

import gpu_aco
from gpu_aco import BackendError, InputError
from gpu_aco._cli.main import main
from tests.support.backends import engine_or_skip
from tests.support.problems import machine, random_shop, shop, small_shop, with_paths, with_periods
from tests.support.sweeps import (
    assert_same_as_serial,
    python,
    rows_of,
    scheduler,
    wait_for,
    worker,
    write_sweep,
)

pytest.importorskip("distributed", reason="needs the sweep extra")

FIXED = {"iterations": 60, "ants": 4, "backend": "cpu"}
TEXT = "seeds = 6\n" + "".join(f"{name} = {value!r}\n" for name, value in FIXED.items())
SWEEP = ("-m", "gpu_aco", "sweep", "sweep.toml", "--out", "out")
# Makes a worker stop for good in the middle of its third trial, and say so.
STALLING = """
import itertools, pathlib, time
from gpu_aco._sweep import trial
trial._BATCH_SECONDS = 0
solve, count = trial.solve_problem, itertools.count(1)
def stalling(*arguments, **options):
    if next(count) == 3:
        pathlib.Path("../stalled").touch()
        time.sleep(600)
    return solve(*arguments, **options)
trial.solve_problem = stalling
"""


@pytest.fixture(autouse=True)
def compiled():
    engine_or_skip("cpu")


def saved(folder):
    return {path: path.stat().st_mtime_ns for path in (folder / "out").glob("results/*.json")}


def test_a_local_sweep_records_failures_and_then_does_only_what_is_missing(tmp_path, capsys):
    full = shop(3, 3, [machine(name, 2, 2) for name in "AB"])
    text = TEXT.replace("seeds = 6", "seeds = 2") + "[grid]\nevaporation = [0.1, 0.5"
    small = with_paths(small_shop(), 0)
    path = write_sweep(tmp_path, text + "]", small=small, full=full)
    assert main(["sweep", str(path), "--out", str(tmp_path / "out")]) == 1
    assert "8/8" in capsys.readouterr().err
    failed = [row for row in rows_of(tmp_path / "out") if row["status"] == "failed"]
    assert [(r["problem"], "failed to fit" in r["error"]) for r in failed] == [("full", True)] * 4

    before, listening = saved(tmp_path), set()

    def look(*_):
        for process in (psutil.Process(), *psutil.Process().children()):
            listening.update(c.laddr.ip for c in process.net_connections() if c.status == "LISTEN")

    changed = with_periods(random_shop(2, width=24), 2)
    write_sweep(tmp_path, text + ", 0.9]", small=small, full=changed)
    outcome = gpu_aco.sweep(path, tmp_path / "out", progress=look)
    assert (outcome.done, outcome.failed, listening) == (12, 0, {"127.0.0.1"})
    assert before.items() < saved(tmp_path).items()
    assert_same_as_serial(tmp_path, 12, **FIXED)


def test_killing_the_client_ends_its_workers_and_frees_the_folder(tmp_path):
    path = write_sweep(
        tmp_path, TEXT.replace("seeds = 6", "seeds = 40"), a=random_shop(2, width=24)
    )
    with python(*SWEEP, cwd=tmp_path) as client:
        wait_for(lambda: saved(tmp_path))
        client_process = psutil.Process(client.pid)
        client_process.suspend()
        workers = client_process.children()
        with pytest.raises(InputError, match="another sweep is running"):
            gpu_aco.sweep(path, tmp_path / "out")
    wait_for(lambda: not any(w.is_running() and w.status() != "zombie" for w in workers))
    before, victims = saved(tmp_path), []

    def kill_a_worker(done, _):
        if done > len(before) and not victims:
            victims.append(
                next(p for p in psutil.Process().children() if "worker" in str(p.cmdline()))
            )
            time.sleep(0.5)  # so that it dies with answers that the sweep has yet to save
            victims[0].kill()

    assert gpu_aco.sweep(path, tmp_path / "out", workers=1, progress=kill_a_worker).done == 40
    assert before.items() < saved(tmp_path).items()
    assert_same_as_serial(tmp_path, 40, **FIXED)


def test_killing_a_worker_in_mid_trial_beside_one_of_another_version(tmp_path):
    write_sweep(tmp_path, TEXT)
    with ExitStack() as stack:
        _, address = stack.enter_context(scheduler(tmp_path))
        doomed = stack.enter_context(worker(tmp_path, address, STALLING))
        client = stack.enter_context(python(*SWEEP, "--scheduler", address, cwd=tmp_path))
        wait_for((tmp_path / "stalled").exists)
        stack.enter_context(
            worker(tmp_path, address, "import gpu_aco; gpu_aco.__version__ = '0.0'")
        )
        wait_for(lambda: "has gpu-aco version 0.0" in client.log.read_text())
        stack.enter_context(worker(tmp_path, address))
        wait_for(lambda: len(saved(tmp_path)) > 3)
        doomed.kill()
        assert client.wait(120) == 0
    assert_same_as_serial(tmp_path, 12, **FIXED)


def test_killing_the_scheduler(tmp_path):
    path = write_sweep(tmp_path, TEXT)
    with ExitStack() as stack:
        doomed, address = stack.enter_context(scheduler(tmp_path))
        stack.enter_context(worker(tmp_path, address, STALLING))
        client = stack.enter_context(python(*SWEEP, "--scheduler", address, cwd=tmp_path))
        wait_for(lambda: len(saved(tmp_path)) == 2)
        doomed.kill()
        assert client.wait(120) == 2
    assert "connection to the scheduler was lost" in client.log.read_text()
    assert "Traceback" not in client.log.read_text()
    assert len(rows_of(tmp_path / "out")) == 2
    gpu_aco.sweep(path, tmp_path / "out", workers=1)
    assert_same_as_serial(tmp_path, 12, **FIXED)


def test_an_unreachable_scheduler(tmp_path, monkeypatch):
    monkeypatch.setattr("gpu_aco._sweep.cluster.CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = "tcp://{}:{}".format(*closed.getsockname())
        with pytest.raises(BackendError, match=f"No Dask scheduler answers at {address}"):
            gpu_aco.sweep(write_sweep(tmp_path, TEXT), tmp_path / "out", scheduler=address)


def test_workers_import_nothing_from_the_current_folder(tmp_path, monkeypatch):
    path = write_sweep(tmp_path, "seeds = 1\niterations = 1", small=small_shop())
    monkeypatch.chdir(tmp_path)
    (tmp_path / "secrets.py").write_text("open('ran', 'w')")
    assert gpu_aco.sweep(path, "out").done == 1
    assert not (tmp_path / "ran").exists()

"""Sweep files, their tables, and Dask processes on loopback."""

import csv
import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager

import gpu_aco
from tests.support.problems import random_shop, small_shop

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def write_sweep(folder, text, **documents):
    documents = documents or {"small": small_shop(), "mixed": random_shop(2, width=24)}
    for name, document in documents.items():
        (folder / f"{name}.json").write_text(json.dumps(document))
    problems = json.dumps([f"{name}.json" for name in documents])
    (folder / "sweep.toml").write_text(f"problems = {problems}\n{text}")
    return folder / "sweep.toml"


def rows_of(out):
    with (out / "trials.csv").open(encoding="utf-8-sig", newline="") as table:
        return list(csv.DictReader(table))


def assert_same_as_serial(folder, count, **fixed):
    rows = rows_of(folder / "out")
    assert len({row["file"] for row in rows}) == len(rows) == count
    for row in rows:
        stored = json.loads((folder / "out" / row["file"]).read_text())
        problem = gpu_aco.load(folder / f"{row['problem']}.json")
        swept = {"evaporation": float(row["evaporation"])} if "evaporation" in row else {}
        serial = gpu_aco.solve(problem, seed=int(row["seed"]), **swept, **fixed)
        assert (row["status"], float(row["total"])) == ("ok", serial.cost.total)
        assert stored["layouts"] == serial.to_dict()["layouts"]


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return found


@contextmanager
def python(*arguments, cwd, **environment):
    """A process that is killed on leaving. Its standard error is in the file `process.log`."""
    log = cwd / f"stderr-{time.monotonic_ns()}.txt"
    command = [sys.executable, *map(str, arguments)]
    with log.open("w") as stream:
        process = subprocess.Popen(command, cwd=cwd, stderr=stream, env=os.environ | environment)
    process.log = log
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@contextmanager
def scheduler(folder):
    """The process and its address."""
    file = folder / f"scheduler-{time.monotonic_ns()}.json"
    program = ("-m", "distributed.cli.dask_scheduler")
    arguments = (*program, *LOOPBACK, "--port", 0, "--scheduler-file", file)
    with python(*arguments, cwd=folder) as process:
        wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        yield process, json.loads(file.read_text())["address"]


def worker(folder, address, prelude="pass"):
    """In a folder of its own, where the problem files are not."""
    home = folder / f"worker-{time.monotonic_ns()}"
    home.mkdir()
    code = f"{prelude}\nfrom distributed.cli.dask_worker import main\nmain()"
    return python("-c", code, address, *LOOPBACK, "--nthreads", 1, "--no-nanny", cwd=home)

"""The benchmarks run and report. What they measure is never asserted."""

from unittest.mock import Mock

import numpy as np
import pytest

import gpu_aco
from bench import drawings, gpu_report, moves, paths, pheromone, speed
from bench.compare import Instance, run_all
from bench.halls import generate_hall
from bench.plants import generate_plant
from bench.standings import Standings
from tests.emulator.cupy_double import emulated_gpu
from tests.support.backends import engine_or_skip


def test_generated_plants_repeat_and_a_refit_has_a_current_layout():
    assert generate_plant(9, 1).flows == generate_plant(9, 1).flows != generate_plant(9, 2).flows
    assert all(generate_plant(9, 1, refit=True).today)


def test_speed_reports_every_phase(capsys, monkeypatch):
    monkeypatch.setattr(speed, "_ROUND_SECONDS", 1e-9)
    speed.measure_speed(generate_plant(5, 0), rounds=1, ants=3)
    out = capsys.readouterr().out
    assert "the same trails" in out
    assert out.split("| numpy")[1].splitlines()[0].count("|") == 8


def test_a_comparison_runs_every_peer_once_and_reports(capsys, tmp_path):
    pytest.importorskip("numba", reason="needs the bench extra")
    flows = np.triu(np.arange(36).reshape(6, 6) % 5, 1)
    problems = {
        "plant": generate_plant(5, 0, refit=True),
        "grid": gpu_aco.Problem((3, 2), np.ones((6, 2)), flows, name="grid"),
        "row": gpu_aco.Problem((21, 1), np.c_[1:7, np.ones(6)], flows, name="row"),
    }
    instances = [Instance(problem, family, None) for family, problem in problems.items()]
    solvers = ["refine", "annealing", "scipy", "cp-sat"]
    engine_or_skip("cpu")
    records = run_all(instances, solvers, 0.1, 1, 1, tmp_path / "runs.jsonl")
    assert len(records) == 8
    for record in records:  # each solver's own accounts agree with the true cost
        assert not record["trace"] or record["trace"][-1][1] == pytest.approx(
            record["cost"], rel=0.01
        )
    assert len(run_all(instances, solvers, 0.1, 1, 1, tmp_path / "runs.jsonl")) == 8
    standings = Standings(instances, records)
    standings.print()
    standings.plot(tmp_path / "plot.png")
    assert "| grid | refine (1) | annealing (1) | scipy (1) |" in capsys.readouterr().out


def test_paths_are_set_beside_straight_distances(capsys, monkeypatch):
    monkeypatch.setattr(paths, "_MOVES", 50)
    paths.measure_paths([generate_hall(6, 0, fill=0.3)])
    paths.measure_large_hall(6, seconds=0.1, cores=1)
    out = capsys.readouterr().out
    assert out.split("| generated-open-6-0")[1].splitlines()[0].count("|") == 6
    assert "a legal layout after" in out


def test_the_gpu_report_goes_on_after_a_check_fails(tmp_path, monkeypatch):
    engine_or_skip("cpu")
    checks = {"Sound": ("gpu_aco", "--version"), "Faulty": ("gpu_aco", "--no-such-flag")}
    monkeypatch.setattr(gpu_report, "_CHECKS", checks)
    monkeypatch.setattr(gpu_report, "_problems", lambda: [generate_plant(3, 0, refit=True)])
    with emulated_gpu():
        assert not gpu_report.write_gpu_report(tmp_path / "report.md", seconds=0.05)
    text = (tmp_path / "report.md").read_text(encoding="utf-8")
    assert "## Sound: passed" in text
    assert "## Faulty: FAILED" in text
    assert "| generated-" in text


def test_a_gpu_that_cannot_load_the_kernels_still_gets_its_report(tmp_path, monkeypatch):
    monkeypatch.setattr(gpu_report, "_CHECKS", {})
    monkeypatch.setattr(gpu_report, "_problems", lambda: [generate_plant(3, 0)])
    with emulated_gpu() as gpu:
        gpu.RawModule = Mock(side_effect=RuntimeError("CUDA_ERROR_INVALID_PTX"))
        assert not gpu_report.write_gpu_report(tmp_path / "report.md", seconds=0.05)
    assert "CUDA_ERROR_INVALID_PTX" in (tmp_path / "report.md").read_text(encoding="utf-8")


def test_pheromone_reports_each_problem(capsys, monkeypatch):
    monkeypatch.setattr(pheromone, "DEFAULT_ITERATIONS", 2)
    pheromone.compare_pheromone([generate_plant(5, 0)], seeds=2)
    assert "| generated-plant-5-0 |" in capsys.readouterr().out


def test_importing_is_set_beside_opening(capsys, monkeypatch):
    monkeypatch.setattr(drawings, "_MACHINES", 4)
    drawings.measure_drawings(40)
    assert capsys.readouterr().out.split("| details of machines")[1].splitlines()[0].count("|") == 6


def test_moves_are_counted_by_kind_and_stage(capsys):
    stages = moves.tally_by_stage(generate_plant(12, 0), 30)
    assert len({int(stage.tried.sum()) for stage in stages}) == 1
    assert stages[0].kept.sum() > stages[-1].kept.sum()
    moves.count_moves([generate_plant(12, 0)], 3)
    assert "| rebuild |" in capsys.readouterr().out

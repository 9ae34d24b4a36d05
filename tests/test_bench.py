"""The benchmarks run and report. What they measure is never asserted."""

from bench import pheromone, speed
from bench.plants import generate_plant


def test_generated_plants_repeat_and_a_refit_has_a_current_layout():
    assert generate_plant(9, 1).flows == generate_plant(9, 1).flows != generate_plant(9, 2).flows
    assert all(generate_plant(9, 1, refit=True).today)


def test_speed_reports_every_phase(capsys, monkeypatch):
    monkeypatch.setattr(speed, "_ROUND_SECONDS", 1e-9)
    speed.measure_speed(generate_plant(5, 0), rounds=1, ants=3)
    out = capsys.readouterr().out
    assert "the same trails" in out
    assert out.split("| numpy")[1].splitlines()[0].count("|") == 8


def test_pheromone_reports_each_problem(capsys, monkeypatch):
    monkeypatch.setattr(pheromone, "DEFAULT_ITERATIONS", 2)
    pheromone.compare_pheromone([generate_plant(5, 0)], seeds=2)
    assert "| generated-plant-5-0 |" in capsys.readouterr().out

"""Import, solve, write back and import again gives the solved layout."""

import json
import random

import ezdxf
import pytest

import gpu_aco
from gpu_aco import InputError, Problem
from gpu_aco._cli.main import main
from tests.support.drawings import Drawing, corners, footprints, imported
from tests.support.problems import flow, machine


def mixed_shop(version="R2010"):
    drawing = Drawing(version=version)
    drawing.machine("Saw", 1, 1, 3, 2, is_loose=True)
    drawing.lines([(4, 1), (6, 1), (6, 3), (4, 3)], "E")  # it shares a line with the saw
    drawing.text("Drill", (4.2, 2))
    drawing.machine(None, 15, 1, 2, 1, is_loose=True)
    drawing.machine(None, 15, 9, 1, 2, is_loose=True)
    drawing.block("Lathe", 3, 1, base=(1, 1))
    drawing.insert("Lathe", (4, 9), xscale=-1)
    drawing.insert("Lathe", (10, 9), rotation=20).add_attrib("NAME", "Askew", (10, 9))
    drawing.insert("Lathe", (10, 2)).grid((2, 1), (2, 0))
    for x in range(1, 19, 2):
        drawing.text("KEEP TIDY", (x, 6))
    return drawing


def solved(problem, seed=0):
    document = problem.to_dict()
    document["machines"].append(machine("New %%d", 1, 2))
    names = [record["name"] for record in document["machines"]]
    rng = random.Random(seed)
    document["flows"] = [flow(*rng.sample(names, 2), 9) for _ in range(30)]
    return gpu_aco.solve(Problem.from_dict(document), iterations=10, seed=seed)


@pytest.mark.parametrize(
    ("version", "angle", "seed"), [("R2010", 0, 0), ("R2018", -17, 1), ("R12", 0, 2)]
)
def test_the_round_trip(tmp_path, version, angle, seed):
    path = mixed_shop(version).save(tmp_path, angle=angle, origin=(300, -40))
    before = path.read_bytes()
    result = solved(imported(path, unit="m"), seed)
    result.report(tmp_path / "new.dxf", drawing=path)
    wanted = footprints(result.problem, result.stages[0].after.poses)
    assert footprints(imported(tmp_path / "new.dxf", unit="m")) == wanted
    assert path.read_bytes() == before

    result.report(tmp_path / "again.dxf", drawing=tmp_path / "new.dxf")
    assert footprints(imported(tmp_path / "again.dxf", unit="m")) == wanted
    copy = ezdxf.readfile(tmp_path / "new.dxf")
    assert not copy.audit().errors
    assert len(copy.query('TEXT[text=="KEEP TIDY"]')) == 9
    moves = sum(place.moved for place in result.layouts[0].machines)
    assert len(copy.modelspace().query('*[layer=="GPU-ACO-OLD-PLACES"]')) == moves


def test_machines_inside_a_block_are_moved_too(tmp_path):
    drawing = Drawing(hall=None)
    plan = drawing.document.blocks.new("Plan")
    drawing.ring(corners(0, 0, 20, 12), "W", plan)
    for name, at in (("Oven", (1, 1)), ("Press", (15, 8))):
        drawing.block(name, 2, 3)
        plan.add_blockref(name, at, {"layer": "E"})
    drawing.insert("Plan", (5, 5), layer="0")
    result = solved(drawing.imported(tmp_path))
    result.report(tmp_path / "new.dxf", drawing=tmp_path / "hall.dxf")
    wanted = footprints(result.problem, result.stages[0].after.poses)
    assert footprints(imported(tmp_path / "new.dxf")) == wanted


def test_the_original_and_another_drawing_are_refused(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    result = solved(mixed_shop().imported(tmp_path))
    with pytest.raises(InputError, match="also an input"):
        result.report("hall.dxf", drawing=tmp_path / "hall.dxf")
    (tmp_path / "shop.json").write_text(json.dumps(result.problem.to_dict()))
    Drawing((30, 12)).save(tmp_path)
    assert main(["solve", "shop.json", "--report", "new.dxf", "--drawing", "hall.dxf"]) == 2
    errors = capsys.readouterr().err
    assert "its hall is 30.00 × 12.00 m, but the problem's is 20.00" in errors
    assert "Searching" not in errors


def saws(widths, in_block=2):
    """Namesakes, of which the first are in a block that comes first in the file."""
    drawing = Drawing(hall=(40, 20))
    block = drawing.document.blocks.new("Cell")
    drawing.insert("Cell", (0, 0), layer="0")
    for number, width in enumerate(widths):
        space = block if number < in_block else drawing.space
        drawing.ring(corners(2 + 8 * number, 2, width, 2), "E", space)
        space.add_text(
            "Saw", height=0.2, dxfattribs={"layer": "T", "insert": (2.2 + 8 * number, 3)}
        )
    return drawing


def copy_with_a_move(problem, name, drawing):
    """The footprints that the copy should have, and those that it has."""
    places = [{"name": machine.name, **machine.at._asdict()} for machine in problem.machines]
    next(place for place in places if place["name"] == name).update(x=25, y=12)
    layout = drawing.with_name("layout.json")
    layout.write_text(json.dumps({"layouts": [{"machines": places}]}))
    result = gpu_aco.evaluate(problem, layout)
    result.report(drawing.with_name("copy.dxf"), drawing=drawing)
    return footprints(problem, result.plan[0]), footprints(imported(drawing.with_name("copy.dxf")))


@pytest.mark.parametrize("widths", [(2, 3, 4, 5), (3, 3, 3, 3)])
@pytest.mark.parametrize("name", ["Saw 1", "Saw 2"])
def test_namesakes_keep_their_numbers_though_a_block_is_exploded(tmp_path, widths, name):
    path = saws(widths).save(tmp_path)
    wanted, found = copy_with_a_move(imported(path), name, path)
    assert found == wanted
    assert len(ezdxf.readfile(tmp_path / "copy.dxf").query('*[layer=="GPU-ACO-OLD-PLACES"]')) == 1


@pytest.mark.parametrize("widths", [(2, 3, 4), (3, 3, 3)])
def test_namesakes_are_found_in_a_drawing_that_was_saved_in_another_order(tmp_path, widths):
    drawing = saws(widths, in_block=0)
    problem = drawing.imported(tmp_path)
    drawing.space.entity_space.entities.reverse()
    wanted, found = copy_with_a_move(problem, "Saw 1", drawing.save(tmp_path))
    assert sorted(found.values()) == sorted(wanted.values())
    assert len(ezdxf.readfile(tmp_path / "copy.dxf").query('*[layer=="GPU-ACO-OLD-PLACES"]')) == 1


def test_a_machine_that_is_drawn_but_not_planned_is_named(tmp_path, caplog):
    drawing = saws((2, 3))
    drawing.machine("Old press", 24, 11, 3, 2)
    drawing.machine("Old oven", 2, 15, 3, 2)
    document = drawing.imported(tmp_path).to_dict()
    del document["machines"][2:]
    copy_with_a_move(Problem.from_dict(document), "Saw 1", tmp_path / "hall.dxf")
    assert "left as drawn: 'Old press', 'Old oven'." in caplog.text
    assert "on top of 'Old press'." in caplog.text

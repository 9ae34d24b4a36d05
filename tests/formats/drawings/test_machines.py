"""Blocks and outlines become machines, with their names and what the tables add."""

import pytest

import gpu_aco
from tests.support.drawings import Drawing, corners, footprints, imported
from tests.support.tables import save, volumes, warnings


def test_blocks_nested_mirrored_scaled_and_in_rows(tmp_path):
    drawing = Drawing()
    drawing.block("Motor", 1, 0.5)
    lathe = drawing.block("Lathe", 2, 1, base=(7, -3))
    lathe.add_blockref("Motor", (2.5, 0), {"rotation": 90})
    lathe.add_line((-5, 0.5), (9, 0.5), {"layer": "Centre lines"})
    drawing.insert("Lathe", (8, -2))
    drawing.insert("Lathe", (-4, -1), xscale=-2, yscale=2).add_attrib("TAG", "Big one")
    drawing.insert("Motor", (-12, 1), extrusion=(0, 0, -1))
    drawing.insert("Motor", (15, 8), rotation=90).grid((1, 2), (0, 2))
    problem = drawing.imported(tmp_path)
    assert footprints(problem) == {
        "Lathe": (1, 1, 3.5, 2),
        "Big one": (5, 5, 10, 7),
        "Motor 1": (11, 1, 12, 1.5),
        "Motor 2": (14.5, 8, 15, 9),
        "Motor 3": (14.5, 10, 15, 11),
    }
    assert (problem.machines[-1].width, problem.machines[-1].at.rotation) == (1, 90)


def test_outlines_with_details_neighbours_and_a_boundary(tmp_path):
    drawing = Drawing()
    drawing.ring(corners(0.5, 0.5, 9, 4), "E")  # of the cell
    drawing.machine("Saw", 1, 1, 3, 2, is_loose=True)
    drawing.lines([(3.5, 1), (3.5, 3)], "E")
    drawing.machine("Drill", 4, 1, 2, 2, is_loose=True)
    drawing.text("7.5 kW", (4.5, 1.2), height=0.4)
    for _ in range(2):
        drawing.machine(None, 12, 1, 2, 2)
    drawing.space.add_circle((13, 2), 0.5, {"layer": "E"})
    drawing.space.add_mtext(r"{\C1;Pr\U+00FCf\Pstand}", {"insert": (12.1, 2.5), "char_height": 0.2})
    drawing.machine(None, 12, 6, 2, 1)
    drawing.text("Bench", (12.3, 7.1))
    drawing.machine(None, 16, 6, 2, 1)
    drawing.machine("Spare", 30, 6, 2, 1)
    assert footprints(drawing.imported(tmp_path)) == {
        "Saw": (1, 1, 4, 3),
        "Drill": (4, 1, 6, 3),
        "Prüf stand": (12, 1, 14, 3),
        "Bench": (12, 6, 14, 7),
        "Machine": (16, 6, 18, 7),
    }


def test_an_odd_angle_keeps_the_true_size(tmp_path, caplog):
    drawing = Drawing()
    drawing.block("Press", 4, 1, base=(2, 0.5))
    drawing.insert("Press", (10, 6), rotation=110)
    (press,) = drawing.imported(tmp_path, aisles=()).machines
    assert (press.width, press.height, press.at) == (4, 1, (9.5, 4, 90))
    assert "of up to 20.0° from the walls: 'Press'" in warnings(caplog)[0]


def test_a_whole_plan_in_a_block_with_its_layers_prefixed(tmp_path):
    drawing = Drawing(hall=None)
    drawing.block("Oven", 2, 2)
    plan = drawing.document.blocks.new("Plan")
    drawing.ring(corners(0, 0, 20, 12), "Plan$0$Walls", plan)
    plan.add_blockref("Oven", (3, 4), {"layer": "Plan$0$Machines"})
    drawing.insert("Plan", (100, 50), layer="0")
    problem = gpu_aco.import_drawing(drawing.save(tmp_path), walls="walls", equipment="Machines")
    assert footprints(problem) == {"Oven": (3, 4, 5, 6)}


def test_tables_add_by_name_and_lone_names_are_listed(tmp_path, caplog):
    drawing = Drawing()
    for number, name in enumerate(("Saw", "Mill", "Washer")):
        drawing.machine(name, 1 + 4 * number, 1, 2, 2)
    machines = "Code,Name,Move cost,Clearance (cm),L (m),W (m)\nS1,saw,90,50,9,9\nM1,Mill,,,,\n"
    machines += "W1,Wascher,5,,,\nN1,Robot,,,1,2"
    flows = "From,To,Trips\nS1,Mill,4\nMill,Robot,2\nMil 2,Saw,1\nSaw,Wash,1"
    problem = drawing.imported(
        tmp_path,
        aisles=(),
        machines=save(tmp_path / "m.csv", machines),
        flows=save(tmp_path / "f.csv", flows),
    )
    saw, _, _, robot = problem.machines
    assert (saw.width, saw.move_cost, saw.clearance.left, robot.at) == (2, 90, 0.5, None)
    assert volumes(problem) == {("Saw", "Mill"): 4, ("Mill", "Robot"): 2}
    added, left_out, unlisted, strangers = warnings(caplog)
    assert "added as new machines: 'Robot'" in added
    assert "left out: 'Wascher' (nearest: 'Washer')" in left_out
    assert "not in this table: 'Washer' (nearest: 'Wascher')" in unlisted
    assert "'Mil 2' (nearest: 'Mill'), 'Wash' (nearest: 'Washer'). That leaves out 2" in strangers


@pytest.mark.parametrize("kind", ["json", "xlsx"])
@pytest.mark.parametrize("has_machine", [True, False])
def test_the_problem_is_saved_whole_in_any_unit(tmp_path, kind, has_machine):
    drawing = Drawing((60, 40))
    if has_machine:
        drawing.machine("=Saw", 10.5, 4, 6, 2.25)
    problem = imported(drawing.save(tmp_path, units=2), problem_unit="ft")
    problem.save(tmp_path / f"shop.{kind}")
    again = gpu_aco.load(tmp_path / f"shop.{kind}")
    assert again.to_dict() == problem.to_dict()
    assert (again.unit, again.floor.width, again.drawing.unit) == ("ft", 60, "ft")
    if has_machine:
        assert footprints(again) == {"=Saw": (10.5, 4, 16.5, 6.25)}
    else:
        with pytest.raises(gpu_aco.InputError, match="there are none yet"):
            gpu_aco.solve(again)

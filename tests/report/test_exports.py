"""The move list, the tables, the drawing and the plots, each read back."""

import csv
import html

import ezdxf
import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gpu_aco
from gpu_aco._backends.interface import NO_SCORE
from gpu_aco._model.geometry import footprint, overlaps, stack
from gpu_aco._packing.on_grid import on_grid
from gpu_aco._report.comparison import Balance, rounding
from gpu_aco._report.location_costs import free_locations, location_costs
from gpu_aco._report.moves import move_list
from gpu_aco._run.engines import find_engine
from gpu_aco._run.settings import Settings
from tests.support.backends import compile_document
from tests.support.problems import flow, machine, random_shop, shop, small_shop
from tests.support.reports import AWKWARD, placed, seesaw, shuffle, solved


def test_the_balance():
    balance = Balance.of(shuffle().stages[0])
    assert (balance.today, balance.after, balance.added) == (333, 229, 0)
    assert (balance.moving, balance.saving) == (54.5, 49.5)
    assert balance.payback == 54.5 / 104


def test_new_machines_stay_out_of_the_saving():
    machines = [machine("A", at=(0, 0)), machine("B", at=(9, 0), move_cost=3), machine("New")]
    document = shop(10, 1, machines, [flow("A", "B"), flow("B", "New", 100)])
    balance = Balance.of(placed(document, (0, 0), (1, 0), (2, 0)).stages[0])
    assert (balance.after, balance.added, balance.saving) == (101, 100, 5)


def test_a_ring_of_moves_sets_the_smallest_aside():
    steps = [
        (m.machine.name, m.turn, m.leave_first, m.aside_before)
        for m in move_list(shuffle().stages[0])
    ]
    assert steps == [("Lathe", 90, (), None), ("Mill", 0, ("Saw",), None), ("Saw", 0, ("Mill",), 2)]


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_the_moves_can_be_made_in_their_order(seed):
    result = solved(random_shop(seed, width=24), iterations=3, ants=2)
    moves = move_list(result.stages[0])
    standing = {m.name: footprint(m, m.at) for m in result.problem.machines if m.at}
    for move in moves:
        for other in moves:
            if other is move or other.aside_before == move.step:
                standing.pop(other.machine.name, None)
        box = footprint(move.machine, move.to)
        assert not overlaps(box, stack(standing.values())).any()
        standing[move.machine.name] = box
    assert sum(move.cost for move in moves) == pytest.approx(result.cost.moving)


def test_rounding_is_listed():
    result = solved(shop(9, 9, [machine("A", 1.2, 2), machine("B", 2, 2)], cell=0.5), iterations=1)
    assert rounding(result) == ["'A' is 1.2 × 2 and reserves 1.5 × 2."]


def test_the_workbook(tmp_path):
    shuffle(AWKWARD).report(tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert not any(cell.data_type == "f" for sheet in book for row in sheet for cell in row)
    summary = dict(book["Summary"].values)
    assert (summary["Handling today"], summary["Net saving"]) == (333, 49.5)
    assert [row[0] for row in book["Layout"].values][1:] == AWKWARD
    assert list(book["Moves"].values)[-1] == (
        *("=1+1", "move", 3, 24, 0, 0, 14, 0, 0, 0, 20, "$x^$", 2),
    )
    assert sum(row[-1] for row in list(book["Flows"].values)[1:]) == 229


def test_the_csv_has_every_machine_and_no_formula(tmp_path):
    shuffle(AWKWARD).report(tmp_path / "r.csv")
    with (tmp_path / "r.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = list(csv.DictReader(stream))
    assert {row["Machine"] for row in rows} == {*AWKWARD, "'=1+1"} - {"=1+1"}
    assert [row["Action"] for row in rows] == ["move"] * 3 + ["stay"] * 2
    assert rows[1]["Must leave first"] == "'=1+1"


def test_the_drawing_is_at_true_scale(tmp_path):
    shuffle(AWKWARD).report(tmp_path / "r.dxf")
    drawing = ezdxf.readfile(tmp_path / "r.dxf")
    assert (drawing.audit().has_errors, drawing.units) == (False, ezdxf.units.M)
    layers = drawing.modelspace().groupby("layer")

    def corners(layer):
        return [(*line.get_points("xy")[0], *line.get_points("xy")[2]) for line in layers[layer]]

    assert corners("HALL") == [(0, 0, 30, 16)]
    assert corners("MOVES") == [(14, 0, 18, 4), (23, 0, 29, 4), (25, 4, 27, 8)]
    assert corners("TODAY")[0] == (24, 0, 28, 4)
    assert corners("CLEARANCE") == [(0, 10, 4, 15)]
    assert [text.plain_text() for text in layers["LABELS"]] == AWKWARD
    assert {"BLOCKED", "AISLE", "ZONE", "FIXED", "STAYS", "PORTS", "FLOWS"} < set(layers)


@pytest.mark.parametrize("seed", range(3))
def test_the_heat_map_shows_the_colonys_own_scores(seed):
    document = random_shop(seed, width=24, whole=True)
    for record in document["machines"]:
        record.pop("at" * (not record.get("fixed")), None)
    result, compiled = solved(document, iterations=2), compile_document(document)
    layout = on_grid(compiled, result.stages[0].after.poses)
    layout[0] = -1
    coefficients = Settings(trail_weight=0, heuristic_weight=1).coefficients(compiled)
    backend = find_engine("numpy").open(compiled.tensors, coefficients)
    backend.average_trails()
    scores = backend.scores(layout, 0)[0][0]
    rotation = compiled.rotations[compiled.tensors.machines["first_orientation"][0]]
    where = (result.stages[0].after, compiled.indices[0], rotation, compiled.grid)
    costs, free = location_costs(*where), free_locations(*where)
    assert np.array_equal(free, scores > NO_SCORE)
    assert costs[free] == pytest.approx(2.0 ** -scores[free] * compiled.money, rel=1e-3, abs=0.1)


def test_plots_and_the_notebook():
    result = solved(small_shop())
    (line, _today), (_, before, after) = (
        result.plot_convergence().axes[0].lines,
        result.plot_flows().axes[0].collections,
    )
    assert line.get_ydata()[-1] == result.cost.total
    assert np.prod(after.get_offsets(), axis=1).sum() == result.cost.handling
    assert (
        np.prod(before.get_offsets(), axis=1).sum() == gpu_aco.evaluate(result.problem).cost.total
    )
    assert result.plot_scores("Saw")._repr_png_().startswith(b"\x89PNG")
    assert "<h2>Move list</h2>" in html.unescape(result._repr_html_())
    with pytest.raises(gpu_aco.InputError, match="Did you mean 'Saw'"):
        result.plot_scores("Sav")


def test_a_plan_in_every_format(tmp_path):
    result = seesaw()
    for suffix in ("csv", "xlsx", "dxf", "svg"):
        result.report(tmp_path / f"plan.{suffix}")
    with (tmp_path / "plan.csv").open(encoding="utf-8-sig", newline="") as table:
        moved = [(r["Period"], r["Machine"]) for r in csv.DictReader(table) if r["Step"]]
    assert sorted(moved) == sorted((AWKWARD[t], name) for t in (0, 2) for name in "AB")
    summary = dict(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"].values)
    assert (summary["Total"], summary["Period =1+1"], summary["Never move"]) == (312, 100, 500)
    drawing = ezdxf.readfile(tmp_path / "plan.dxf")
    assert [len(drawing.modelspace().query(f'*[layer=="P{t}-MOVES"]')) for t in (1, 2, 3)] == [
        2,
        0,
        2,
    ]
    assert drawing.layers.get("P3-MOVES").is_off()
    assert html.escape(AWKWARD[0]) in (tmp_path / "plan.svg").read_text(encoding="utf-8")
    assert "Period =1+1. No machine moves." in result.summary()

"""Reports in the planner's terms: kilometres, hours, vehicles, money and years."""

import ezdxf
import openpyxl
import pytest

import gpu_aco
from tests.support.aisles import FORKLIFT, PRICES, at_the_front, corridor_shop, ring
from tests.support.problems import box, flow, machine, shop
from tests.support.reports import AWKWARD, placed


def moved_up(name="Forklift"):
    """The trip from the door falls from 22.5 to 4.5."""
    saw = at_the_front("Saw", 4, 2, (18, 9), move_cost=900)
    document = corridor_shop(saw, flows=[flow("In", "Saw", 7000)])
    document |= {"unit": "m", "years": 5, "carriers": [FORKLIFT | PRICES | {"name": name}]}
    return placed(document, (0, 9), (0, 6.5), (24, 6.5))


def sheets_of(result, folder):
    result.report(folder / "report.xlsx")
    return {
        sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(folder / "report.xlsx")
    }


def test_each_carrier_has_its_figures_before_and_after(tmp_path):
    sheets = sheets_of(moved_up(), tmp_path)
    _, before, after = sheets["Carriers"]
    for row, length in ((before, 22.5), (after, 4.5)):
        hours = 7000 * (2 * length / 1.4 + 30) / 3600
        assert row[2:] == pytest.approx((7000, 14 * length, hours, hours / 2000, 36 * hours))
    summary = dict(sheets["Summary"])
    assert summary["Payback, in years"] == pytest.approx(900 / (before[-1] - after[-1]))
    assert summary["Longest walk to a door"] == pytest.approx(4.5)
    assert "Units" not in summary
    header, row = sheets["Flows"]
    costs = dict(zip(header, row, strict=True))
    assert (costs["Cost after"], costs["Carrier"]) == (
        pytest.approx(summary["Handling after"]),
        "Forklift",
    )


def test_the_summary_gives_the_payback_in_years():
    assert "The moves pay back in 0.5 years." in moved_up().summary()


def test_carriers_side_by_side_in_one_aisle_count_together(tmp_path):
    machines = at_the_front("A", 2, 2, (3, 9)), at_the_front("B", 2, 2, (15, 9))
    flows = [flow("In", "Out", 4000), flow("A", "B", 2000, carrier="Cart")]
    document = corridor_shop(*machines, flows=flows)
    document["carriers"].append({"name": "Cart", "path_width": 1})
    today = gpu_aco.evaluate(gpu_aco.Problem.from_dict(document))
    _, busiest, *others = sheets_of(today, tmp_path)["Aisle traffic"]
    assert busiest == (4, 6.5, 16, 6.5, 12, 6000, 3)
    assert [row[-1] for row in others] == [2, 2]


def test_a_drawing_has_aisles_arrows_and_workspaces_on_layers(tmp_path):
    document = ring(south={"one_way": "east"}, west={"carriers": ["Forklift"]})
    gpu_aco.evaluate(gpu_aco.Problem.from_dict(document)).report(tmp_path / "plan.dxf")
    space = ezdxf.readfile(tmp_path / "plan.dxf").modelspace()

    def outlines(layer):
        return [list(each.vertices()) for each in space.query(f'LWPOLYLINE[layer=="{layer}"]')]

    assert (len(outlines("AISLE")), len(outlines("AISLE-FOR-SOME"))) == (3, 1)
    assert outlines("WORKSPACE")[0] == [(6, 5), (10, 5), (10, 8), (6, 8)]
    assert {tip[0] > tail[0] and 2 < tip[1] < 5 for tip, tail, _ in outlines("ONE-WAY")} == {True}
    assert not outlines("KEEP-CLEAR")


@pytest.mark.parametrize("name", AWKWARD)
def test_a_carriers_name_stays_text(name, tmp_path):
    result = moved_up(name)
    assert sheets_of(result, tmp_path)["Carriers"][1][0] == name
    result.report(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Carriers, in a year" in page
    assert "<b>bold" not in page
    assert "<script>alert" not in page


def test_a_saving_that_mixes_units_says_so(tmp_path):
    machines = [machine("A", at=(0, 0), fixed=True), machine("B", at=(8, 0), move_cost=3)]
    result = placed(shop(9, 3, machines, [flow("A", "B")]) | {"unit": "m"}, (0, 0), (1, 0))
    result.report(tmp_path / "report.html")
    page, note = (
        (tmp_path / "report.html").read_text(),
        dict(sheets_of(result, tmp_path)["Summary"])["Units"],
    )
    for text in (result.summary(), page, note):
        assert "Nothing prices a trip, so handling is in m." in text


def test_what_is_really_driven_stands_beside_the_inflated_cost():
    machines = [machine("A", at=(0, 3)), machine("B", at=(11, 3))]
    floor = {"path_width": 1, "off_aisle": 3, "aisles": [box(0, 0, 12, 1)]}
    document = shop(12, 5, machines, [flow("A", "B", 10, weight=2)], **floor) | {"unit": "m"}
    today = gpu_aco.evaluate(gpu_aco.Problem.from_dict(document))
    assert today.cost.total > 2 * 160
    assert "Really driven with a load: 160.00 m." in today.summary()

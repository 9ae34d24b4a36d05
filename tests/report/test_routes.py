"""What reports show of routes, and of flows that have none."""

import ezdxf
import openpyxl
import pytest

import gpu_aco
from gpu_aco._report.comparison import Balance
from gpu_aco._report.traffic import busiest_stretches, floor_to_keep_clear
from tests.support.browser import opened
from tests.support.problems import box, flow, machine, shop
from tests.support.reports import placed


def mended():
    """Two flows go round a wall together. Today, a third ends in a corner that is closed off."""
    machines = [
        machine("A", 2, 2, at=(0, 0)),
        machine("B", 2, 2, at=(10, 0)),
        machine("C", 2, 2, at=(14, 0)),
        machine("D", at=(0, 9), move_cost=7),
    ]
    flows = [flow("A", "B", 10), flow("A", "C", 5), flow("A", "D", 2), flow("B", "C", path_width=0)]
    blocked = [box(5, 0, 1, 4), box(0, 8, 2, 1), box(1, 8, 1, 2)]
    document = shop(16, 10, machines, flows, blocked=blocked, path_width=1)
    return placed(document, (0, 0), (10, 0), (14, 0), (0, 5))


def test_the_busiest_stretch_carries_both_flows_and_its_floor_is_kept_clear():
    layout = mended().stages[0].after
    (over_the_wall,) = [s for s in busiest_stretches(layout) if s.start[0] <= 5 < s.end[0]]
    assert (over_the_wall.start[1], over_the_wall.traffic, over_the_wall.routes) == (4.5, 15, 2)
    assert any(b.x0 < 5 < 6 < b.x1 and (b.y0, b.y1) == (4, 5) for b in floor_to_keep_clear(layout))


def test_the_saving_leaves_out_what_is_stranded_today_and_says_so():
    result = mended()
    balance = Balance.of(result.stages[0])
    assert (balance.gain, balance.saving, balance.stranded) == (0, -7, (1, 18, 10))
    assert "Costs an extra 7.00" in str(result)
    assert "The saving leaves out 1 stranded flow, with no path today" in str(result)


def test_the_workbook_gives_lengths_detours_and_stretches(tmp_path):
    mended().report(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    headings, *rows = book["Flows"].values
    flows = {row[:2]: dict(zip(headings, row, strict=True)) for row in rows}
    assert (flows["A", "B"]["Distance after"], flows["A", "B"]["Detour after"]) == (17, 7)
    assert (flows["A", "D"]["Stranded"], flows["B", "C"]["Path width"]) == ("before", 0)
    assert max(row[5] for row in list(book["Busiest stretches"].values)[1:]) >= 15


def test_the_drawing_has_routes_and_clear_floor_on_their_own_layers(tmp_path):
    result = mended()
    result.report(tmp_path / "plan.dxf")
    layers = ezdxf.readfile(tmp_path / "plan.dxf").modelspace().groupby("layer")
    drawn = {tuple(line.vertices()) for line in layers["ROUTES"]}
    assert drawn == {route.points for route in result.layouts[0].routes}
    assert all(outline.closed for outline in layers["KEEP-CLEAR"])
    assert len(layers["FLOWS"]) == 1
    gpu_aco.evaluate(result.problem).report(tmp_path / "today.dxf")
    layers = ezdxf.readfile(tmp_path / "today.dxf").modelspace().groupby("layer")
    assert (len(layers["STRANDED"]), len(layers["CUT-OFF"])) == (1, 1)


def test_the_picture_explains_what_it_draws():
    (legend,) = mended().plot_layout().legends
    captions = {text.get_text() for text in legend.texts}
    assert {"Routes, width by traffic", "Keep clear", "Cut off", "Stranded flow"} <= captions


def test_the_page_picks_out_routes_and_marks_what_is_cut_off(browser, tmp_path):
    mended().report(tmp_path / "plan.html")
    with opened(browser, tmp_path / "plan.html") as page:
        today, after = page.locator(".plan").all()
        for kind in (".Cut-off", ".flows .no-path"):
            assert (today.locator(kind).count(), after.locator(kind).count()) == (1, 0)
        widths = [float(e.get_attribute("stroke-width")) for e in after.locator(".stretch").all()]
        assert widths[-1] > 2 * widths[0]

        after.locator("[aria-label=A]").hover()
        assert after.locator(".shown polyline").count() == 3
        assert today.locator(".shown .no-path").count() == 1
        page.locator(".costliest tbody tr").first.hover()
        expected = after.locator('.route[data-link="0"]').get_attribute("points")
        assert after.locator(".shown polyline").get_attribute("points") == expected
        after.locator(".plan .route, .route").first.dispatch_event("pointerenter")
        assert page.inner_text("#tip").startswith("A to D")

        assert "no path" in page.inner_text(".costliest")
        assert page.locator(".busiest tbody tr").count() > 2
        assert "leaves out 1 stranded flow" in page.inner_text("main")
        assert float(page.locator(".cards .value").nth(3).inner_text()) == pytest.approx(-7)

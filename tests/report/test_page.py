"""The HTML report, in a browser."""

import pytest

import gpu_aco
from tests.support.browser import opened
from tests.support.problems import flow, machine, shop, small_shop
from tests.support.reports import AWKWARD, placed, seesaw, shuffle, solved


@pytest.fixture
def show(browser, tmp_path):
    def open_report(result):
        result.report(tmp_path / "report.html")
        return opened(browser, tmp_path / "report.html")

    return open_report


def test_it_opens_with_the_answer(show):
    with show(shuffle()) as page:
        titles, values = (page.locator(f".cards {k}").all_inner_texts() for k in ("dt", ".value"))
        assert dict(zip(titles, values, strict=True)) == {
            "Cost today": "333.00",
            "Cost after": "229.00",
            "Cost of the moves": "54.50",
            "Net saving": "49.50",
            "Payback": "0.52 periods",
        }
        assert page.locator(".cards").bounding_box()["y"] < 200
        assert "Set Saw aside until step 3." in page.inner_text(".moves")
        assert page.locator(".costliest tbody tr").first.inner_text().split()[:2] == ["Dock", "Saw"]


def test_both_plans_are_to_one_scale_and_show_everything(show):
    with show(shuffle()) as page:
        for plan, lathe in zip(page.locator(".plan").all(), ((4, 2), (2, 4)), strict=True):
            hall, body = (
                plan.locator(part).evaluate("e => [e.getBBox().width, e.getBBox().height]")
                for part in (".hall", "[aria-label=Lathe] rect")
            )
            assert [30 * side / hall[0] for side in (*hall, *body)] == pytest.approx(
                [30, 16, *lathe], abs=0.01
            )
            kinds = (".mark", ".flows line", ".kerb", ".Blocked", ".Zone", ".Clearance", ".Output")
            assert [plan.locator(kind).count() for kind in kinds] == [3, 4, 1, 1, 1, 1, 1]


def test_hovering_shows_a_machines_flows_and_names_stay_text(show):
    with show(shuffle(AWKWARD)) as page:
        page.locator(".plan").last.locator(".machine").nth(2).hover()
        assert page.inner_text("#tip").split("\n") == ["$x^$", "5 from =1+1", f"2 to {AWKWARD[3]}"]
        assert page.locator(".shown line").count() == 4
        page.hover("h1")
        assert (page.is_visible("#tip"), page.locator(".shown line").count()) == (False, 0)
        assert page.inner_text("h1") == AWKWARD[3]
        assert page.locator("script").count() == 1
        assert "bold" not in page.locator("b").all_inner_texts()


def test_two_hundred_long_names_stay_legible_and_inside_their_machines(show):
    names = [
        f"Fräse {n}" if n % 2 else f"立形マシニングセンタ 第{n}号機 with pallet changer"
        for n in range(200)
    ]
    poses = [(n % 20 * 4, n // 20 * 4) for n in range(200)]
    machines = [machine(name, 3, 2 + n % 2) for n, name in enumerate(names)]
    with show(placed(shop(80, 40, machines, [flow(names[0], names[7])]), *poses)) as page:
        sizes = page.evaluate(
            """() => [...document.querySelectorAll(".labels > g")].map((label, k) => {
                const a = label.getBoundingClientRect();
                const b = document.querySelectorAll(".machine rect")[k].getBoundingClientRect();
                return [+label.getAttribute("font-size"), a.width - b.width, a.height - b.height];
            })"""
        )
        assert min(size for size, *_ in sizes) >= 6
        assert max(max(overhang) for _, *overhang in sizes) < 3
        assert names[198] in page.text_content(".key")
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_plan_steps_through_its_periods_beside_the_policies(show):
    with show(seesaw()) as page:
        rows = [row.split("\t") for row in page.locator(".policies tbody tr").all_inner_texts()]
        assert [float(row[3]) for row in rows] == [312, 500, 406, 312]
        for step, moves in enumerate((2, 0, 2)):
            page.locator(".steps button").nth(step).click()
            stage = page.locator(".stage:visible")
            assert stage.locator("h3").first.inner_text().startswith(AWKWARD[step])
            assert stage.locator(".plan .mark").count() == 2 * moves
            assert stage.locator(".moves").count() == bool(moves)
        page.keyboard.press("ArrowLeft")
        assert "nothing moves" in page.inner_text(".stage:visible h3")


def test_a_search_shows_its_convergence_and_what_it_mended(show):
    document = small_shop()
    document["machines"][0].update(at={"x": 6, "y": 3}, width=1.7)
    document["floor"]["cell"] = 1
    with show(solved(document)) as page:
        text = page.inner_text("main")
        assert page.locator(".chart svg").count() == 2
        assert "mends 1 broken rule" in text
        assert "'Saw' and 'Lathe' overlap" in text
        assert "'Saw' is 1.7 × 1 and reserves 2 × 1" in text
    with show(gpu_aco.evaluate(gpu_aco.Problem.from_dict(document))) as page:
        assert (page.locator(".plan").count(), "1 fault" in page.inner_text(".alarm")) == (1, True)

"""The page in Chromium, used as a planner uses it."""

import json
import re
from contextlib import contextmanager

import pytest

import gpu_aco
from tests.support.editor import DOCK, LATHE, MILL, SAW, running_editor, workshop
from tests.support.problems import flow, machine


@contextmanager
def opened(browser, editor):
    """It may ask no other server for anything, and raise no error."""
    page, troubles = browser.new_page(viewport={"width": 1366, "height": 700}), []
    origin = f"http://127.0.0.1:{editor.port}/"
    for event in ("pageerror", "console"):
        page.on(event, lambda trouble: troubles.append(str(trouble)))
    page.on("request", lambda request: origin in request.url or troubles.append(request.url))
    page.goto(editor.address)
    settle(page)
    yield page
    page.close()
    assert not troubles


@pytest.fixture
def page(browser, editor):
    with opened(browser, editor) as shown:
        yield shown


def settle(page):
    page.locator("#costs:not(.stale):not(:has(#verdict:empty))").wait_for()


def cost(page):
    settle(page)
    return float(page.get_attribute("#total", "data-exact"))


def pixel(page, x, y):
    hall = page.locator(".hall").bounding_box()
    return hall["x"] + hall["width"] * x / 20, hall["y"] + hall["height"] * (1 - y / 12)


def drag(page, start, end, *, drop=True):
    page.mouse.move(*pixel(page, *start))
    page.mouse.down()
    page.mouse.move(*pixel(page, *end), steps=4)
    if drop:
        page.mouse.up()
        settle(page)


def pose(editor, index, period=0):
    return editor.get(f"work?period={period}")["poses"][index]


def save(page, name, folder):
    page.click("#save summary")
    with page.expect_download() as download:
        page.click(f'[data-file="{name}"]')
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path


def test_drag_undo_pin_solve_stop_save_and_reload(page, editor, problem_file, tmp_path):
    original = problem_file.read_bytes()
    problem = gpu_aco.load(problem_file)
    today = cost(page)
    assert today == gpu_aco.evaluate(problem).cost.total

    drag(page, (17.5, 10), (8.7, 6.8))
    assert pose(editor, SAW) == [7, 6, 0]
    dragged = cost(page)
    assert dragged == gpu_aco.evaluate(problem, save(page, "layout.json", tmp_path)).cost.total
    assert dragged < today
    assert "Saw" in page.inner_text("#moves")

    page.click("#undo")
    assert cost(page) == today
    page.keyboard.press("Control+Shift+Z")
    assert cost(page) == dragged

    page.click("#pin")
    page.locator(f'.pinned[data-machine="{SAW}"]').wait_for()
    page.fill("#seconds", "600")
    page.click("#solve")
    page.locator("#cost-curve .curve").wait_for(state="attached")
    page.locator(f'.moved[data-machine="{MILL}"], .moved[data-machine="{LATHE}"]').first.wait_for()
    assert page.is_disabled("#solve")
    page.click("#stop")
    page.locator("#solve:enabled").wait_for()
    solved = cost(page)
    assert solved < dragged
    assert pose(editor, SAW) == [7, 6, 0]
    saved = gpu_aco.evaluate(problem, save(page, "layout.json", tmp_path))
    assert not saved.faults
    assert saved.cost.total == solved
    assert saved.cost.moving == 10 * saved.moves

    page.reload()
    assert cost(page) == solved
    assert page.locator(".machine.pinned").count() == 1
    page.click("#undo")
    assert cost(page) == dragged
    assert problem_file.read_bytes() == original


def test_a_held_machine_shows_the_floor_and_snaps_unless_alt_is_down(page, editor):
    drag(page, (2, 2), (6.3, 4.3), drop=False)
    page.locator("#heat image").wait_for()
    page.keyboard.press("Escape")
    page.mouse.up()
    assert not page.locator("#heat image").count()
    assert pose(editor, LATHE) == [1, 1, 0]

    page.keyboard.down("Alt")
    drag(page, (2, 2), (6.3, 4.3))
    page.keyboard.up("Alt")
    assert pose(editor, LATHE) == pytest.approx([5.3, 3.3, 0], abs=0.06)
    x, y, _ = pose(editor, LATHE)
    drag(page, (17, 2.5), (x + 3.05, 4.5))
    assert pose(editor, MILL)[0] == pytest.approx(x + 2)
    assert page.inner_text("#verdict") == "Keeps every rule"
    assert y != round(y)


def test_the_building_cannot_be_dragged(page, editor):
    before = editor.get("work")
    drag(page, (0.5, 6), (3, 6))
    drag(page, (10.5, 1), (8, 3))
    assert editor.get("work") == before
    assert pose(editor, DOCK) == [0, 5, 0]


def test_the_keyboard_alone_selects_nudges_turns_and_pins(page, editor):
    for key in ("n", "ArrowLeft", "Shift+ArrowDown", "r", "p"):
        page.keyboard.press(key)
    settle(page)
    assert pose(editor, SAW) == [15.5, 3.5, 90]
    assert editor.get("work")["pins"] == [SAW]
    page.fill("#x", "1.25")
    page.fill("#y", "1")
    page.press("#y", "Enter")
    settle(page)
    assert pose(editor, SAW) == [1.25, 1, 90]
    assert page.locator(".machine.faulty").count() == 2
    assert re.search("Saw.*Lathe", page.inner_text("#faults"))


def test_a_wall_that_is_drawn_strands_flows_until_it_is_removed(page, tmp_path):
    page.click("#floor-panel summary")
    page.fill("#path-width", "1")
    page.press("#path-width", "Enter")
    page.check('[name="tool"][value="blocked"]')
    drag(page, (13, 0), (14, 12))
    assert page.locator("#stranded line").count() == 4
    edited = gpu_aco.load(save(page, "edited.json", tmp_path))
    assert (edited.floor.path_width, edited.floor.blocked[-1]) == (1, (13, 0, 14, 12))
    page.mouse.click(*pixel(page, 13.5, 6))
    page.keyboard.press("Delete")
    settle(page)
    assert page.inner_text("#verdict") == "Keeps every rule"


def test_a_point_of_the_worth_of_moves_opens_and_can_be_kept_and_compared(page, editor):
    page.fill("#seconds", "1")
    page.click("#worth")
    page.locator("#worth-curve .point").first.click()
    settle(page)
    assert page.inner_text("#move-count") == "1"
    savings = [point["saving"] for point in editor.get("work")["curve"]["points"]]
    assert savings == sorted(savings)
    assert savings[0] < savings[-1]

    one_move = cost(page)
    page.click("#alternatives-panel summary")
    page.fill("#alternative-name", "Cheap")
    page.press("#alternative-name", "Enter")
    page.click("#today")
    page.get_by_label("Compare Cheap").click()
    page.locator("#compared .other").wait_for()
    page.get_by_label("Open Cheap").click()
    assert cost(page) == one_move


def test_periods_are_stepped_through_and_names_stay_text(browser, tmp_path):
    name = "<img src=x onerror=alert(1)>"
    document = workshop() | {"name": name}
    document["machines"].append(machine(name, 2, 2))
    flows = document.pop("flows")
    document["periods"] = [
        {"name": "Now", "flows": flows},
        {"name": name, "flows": [flow(name, "Saw", 5)]},
    ]
    path = tmp_path / "periods.json"
    path.write_text(json.dumps(document))
    with running_editor(path) as editor, opened(browser, editor) as page:
        page.select_option("#machine", label=name)
        page.click("#put")
        page.click("#later")
        settle(page)
        drag(page, (2, 2), (7, 2))
        assert [pose(editor, LATHE, period) for period in (0, 1)] == [[1, 1, 0], [6, 1, 0]]
        saved = gpu_aco.evaluate(gpu_aco.load(path), save(page, "layout.json", tmp_path))
        assert not saved.faults
        assert saved.cost.total == cost(page)
        assert page.inner_text("#title") == name
        assert not page.locator("img").count()

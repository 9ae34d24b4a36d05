"""The editor in headless Chromium: how soon the cost follows a drop, and how smooth a drag is."""

import random
import shutil
import statistics
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

import gpu_aco
from bench.halls import generate_airy_hall, generate_hall
from bench.plants import generate_plant
from bench.shops import generate_shop
from bench.tables import print_table

if TYPE_CHECKING:
    from playwright.sync_api import Browser, Page

_LAPTOP = (1366, 768)
_FRAMES = 180  # of one drag

# From the button's release to the first frame with the server's answer, until which the costs are
# marked as stale. The figure itself may be the same as before.
_WATCH_DROP = """() => {
  window.drop = new Promise((resolve) => {
    const costs = document.getElementById("costs");
    addEventListener("pointerup", ({ timeStamp }) => {
      const look = () => costs.classList.contains("stale")
        ? requestAnimationFrame(look)
        : resolve(performance.now() - timeStamp);
      requestAnimationFrame(look);
    }, { once: true, capture: true });
  });
}"""

# The button is down. The pointer then goes round in a circle, a step in every frame.
_CIRCLE = """async ([x, y, count]) => {
  const frame = () => new Promise(requestAnimationFrame);
  const lengths = [];
  let last = await frame();
  for (let step = 0; step < count; step++) {
    const [clientX, clientY] = [x + 80 * Math.sin(step / 15), y + 80 * Math.cos(step / 15)];
    const event = new PointerEvent("pointermove", { clientX, clientY });
    document.getElementById("plan").dispatchEvent(event);
    const now = await frame();
    lengths.push(now - last);
    last = now;
  }
  return lengths;
}"""


def measure_editor(machines: int, crowd: int, drops: int) -> None:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        print(f"Milliseconds from a drop to its cost, over {drops} drops.\n")
        header = ["Hall", "Median", "Longest", "In a search: median", "Longest"]
        print_table(header, _drop_rows(browser, machines, crowd, drops))
        print(f"Milliseconds a frame while one of {crowd} machines is dragged; 16.7 is 60 Hz.\n")
        with _opened(browser, generate_plant(crowd, 100, refit=True)) as page:
            frames = sorted(_frames(page))
        figures = statistics.median(frames), frames[len(frames) * 95 // 100], frames[-1]
        row = [f"{figure:.1f}" for figure in figures]
        print_table(["Median", "95th percentile", "Longest"], [row])


def _drop_rows(browser: "Browser", machines: int, crowd: int, drops: int) -> Iterator[list[str]]:
    problems = {
        f"{machines} machines, straight": generate_plant(machines, 100, refit=True),
        f"{machines} machines, along paths": generate_hall(machines, 100, kind="refit"),
        **{
            f"{count} machines, along paths, airy": generate_airy_hall(count, 100)
            for count in (2 * machines, crowd)
        },
        f"{crowd} machines, on aisles": generate_shop(crowd, 100, "refit"),
    }
    for title, problem in problems.items():
        rng, count = random.Random(0), len(problem.movable)
        with _opened(browser, problem) as page:
            idle = [_drop(page, rng.randrange(count), rng) for _ in range(drops)]
            page.click("#today")
            page.fill("#seconds", "600")
            page.click("#solve")
            page.locator("#verdict", has_text="Searching").wait_for()
            busy = [_drop(page, rng.randrange(count), rng) for _ in range(drops)]
        figures = statistics.median(idle), max(idle), statistics.median(busy), max(busy)
        yield [title, *(f"{figure:.0f}" for figure in figures)]


def _drop(page: "Page", machine: int, rng: random.Random) -> float:
    x, y = _hold(page, machine)
    page.mouse.move(x + rng.choice([-25, 25]), y + rng.uniform(-25, 25), steps=6)
    page.wait_for_timeout(200)
    page.evaluate(_WATCH_DROP)
    page.mouse.up()
    milliseconds = float(page.evaluate("window.drop"))
    page.wait_for_timeout(200)
    return milliseconds


def _frames(page: "Page") -> list[float]:
    x, y = _hold(page, 0)
    return list(page.evaluate(_CIRCLE, [x, y, _FRAMES]))


def _hold(page: "Page", machine: int) -> tuple[float, float]:
    box = page.locator(f'[data-machine="{machine}"] .body').bounding_box()
    assert box
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    return x, y


@contextmanager
def _opened(browser: "Browser", problem: gpu_aco.Problem) -> Iterator["Page"]:
    with TemporaryDirectory() as folder:
        path = Path(folder, "plant.json")
        problem.save(path)
        command = [sys.executable, "-m", "gpu_aco", "edit", str(path), "--no-browser"]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        ) as editor:
            try:
                assert editor.stdout
                page = browser.new_page(viewport={"width": _LAPTOP[0], "height": _LAPTOP[1]})
                page.goto(editor.stdout.readline().strip())
                page.locator("#straight *, #traffic *").first.wait_for(state="attached")
                yield page
                page.close()
            finally:
                editor.terminate()

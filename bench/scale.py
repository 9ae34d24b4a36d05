"""What whole commands take on inputs of a usual size, and on ten times as much."""

import math
import random
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import psutil

from bench.tables import print_table
from gpu_aco._files.output import write_json
from gpu_aco._files.spreadsheets import Worksheet, csv_bytes, workbook_bytes

Record = dict[str, Any]

_LIMIT = 2  # seconds of search
_BAY = 6


def measure_scale() -> None:
    print(f"Seconds and peak MiB of a whole command; for `solve`, beyond its {_LIMIT} s limit.\n")
    with TemporaryDirectory() as folder:
        print_table(["", "Usual", "Ten times"], _rows(Path(folder)))
        print_table(
            ["`evaluate`, 500 machines", "A short list", "A full chart"], _charts(Path(folder))
        )


def _rows(folder: Path) -> Iterator[list[str]]:
    solve = ["solve", "--time-limit", str(_LIMIT)]
    cases: list[tuple[str, list[str], Callable[[int], Record]]] = [
        ("200 machines", solve, lambda times: _shop(200 * times)),
        ("50 machines, with paths", solve, lambda times: _shop(50 * times, path_width=1)),
        ("12 periods of 300 machines", solve, lambda times: _periods(300, 12 * times)),
        ("500 columns, 100 machines", solve, lambda times: _columns(100 * times, 500 * times)),
        ("500 crossing aisles", solve, lambda times: _aisles(500 * times)),
        ("200 machines on one spot", ["evaluate"], lambda times: _heap(200 * times)),
        *(
            (f"100 machines as .{kind}", ["evaluate", "--report", f"plan.{kind}"], _hundreds)
            for kind in ("png", "pdf")
        ),
    ]
    for title, (command, *flags), make in cases:
        cells = []
        for times in (1, 10):
            write_json(folder / "shop.json", make(times))
            seconds, mebibytes = run_command(folder, command, "shop.json", *flags)
            cells.append(
                f"{seconds - (_LIMIT if command == 'solve' else 0):.1f} s, {mebibytes:.0f}"
            )
        yield [f"`{command}`, {title}", *cells]


def _charts(folder: Path) -> Iterator[list[str]]:
    shop = _shop(500)
    write_json(folder / "shop.json", shop)
    run_command(folder, "convert", "shop.json", "shop.xlsx")
    rng = random.Random(0)
    names = [machine["name"] for machine in shop["machines"]]
    chart = [["From", *names], *([a, *(rng.randint(1, 9999) / 10 for _ in names)] for a in names)]
    (folder / "chart.csv").write_bytes(csv_bytes(chart))
    (folder / "chart.xlsx").write_bytes(workbook_bytes([Worksheet("Flows", chart)]))
    for kind in ("csv", "xlsx"):
        short = _median_seconds(folder, "evaluate", "shop.xlsx")
        full = _median_seconds(folder, "evaluate", "shop.xlsx", "--flows", f"chart.{kind}")
        yield [f".{kind}", f"{short:.1f} s", f"{full:.1f} s"]


def _median_seconds(folder: Path, *arguments: str) -> float:
    return statistics.median(run_command(folder, *arguments)[0] for _ in range(3))


def run_command(folder: Path, *arguments: str) -> tuple[float, float]:
    """Its seconds, and the most MiB that it was seen to hold."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "gpu_aco", *arguments, "--quiet"]
    process = psutil.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    peak = 0
    while process.poll() is None:
        peak = max(peak, process.memory_info().rss)
        time.sleep(0.01)
    if process.returncode:
        sys.exit(f"bench: error: gpu-aco {' '.join(arguments)} failed.")
    return time.perf_counter() - started, peak / 2**20


def _shop(count: int, **floor: Any) -> Record:
    """Each machine stands in a bay of its own, and few have the same size."""
    rng = random.Random(count)
    side = math.ceil(math.sqrt(count))
    machines = [
        {
            "name": f"Machining centre {number}",
            "width": rng.randint(10, 40) / 10,
            "height": rng.randint(10, 40) / 10,
            "at": {"x": number % side * _BAY, "y": number // side * _BAY},
            "move_cost": rng.randint(1, 50),
        }
        for number in range(count)
    ]
    hall = {"width": side * _BAY, "height": side * _BAY, "cell": 1, **floor}
    return {"floor": hall, "machines": machines, "flows": _flows(machines, rng)}


def _flows(machines: list[Record], rng: random.Random) -> list[Record]:
    pairs = (rng.sample(machines, 2) for _ in range(2 * len(machines)))
    return [{"from": a["name"], "to": b["name"], "amount": rng.randint(1, 99)} for a, b in pairs]


def _hundreds(times: int) -> Record:
    return _shop(100 * times)


def _periods(machines: int, count: int) -> Record:
    shop = _shop(machines)
    del shop["flows"]
    flows = (_flows(shop["machines"], random.Random(period)) for period in range(count))
    return shop | {"periods": [{"flows": period_flows} for period_flows in flows]}


def _between_bays(shop: Record, rng: random.Random) -> float:
    return rng.randrange(0, shop["floor"]["width"], _BAY) + rng.uniform(4.1, 5.5)


def _columns(machines: int, count: int) -> Record:
    shop = _shop(machines)
    rng = random.Random(count)
    corners = ({axis: _between_bays(shop, rng) for axis in "xy"} for _ in range(count))
    shop["floor"]["blocked"] = [corner | {"width": 0.2, "height": 0.2} for corner in corners]
    return shop


def _aisles(count: int) -> Record:
    shop = _shop(30)
    rng = random.Random(count)
    side = shop["floor"]["width"]
    shop["floor"]["aisles"] = [
        aisle
        for _ in range(count // 2)
        for aisle in (
            {"x": _between_bays(shop, rng), "y": 0, "width": 0.001, "height": side},
            {"x": 0, "y": _between_bays(shop, rng), "width": side, "height": 0.001},
        )
    ]
    return shop


def _heap(count: int) -> Record:
    shop = _shop(count)
    for machine in shop["machines"]:
        machine["at"] = {"x": 0, "y": 0}
    return shop

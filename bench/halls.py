"""Generated halls whose flows need paths, for tuning and for benchmarks."""

import math
import random
from typing import Any

import gpu_aco
from bench.plants import generate_plant

_PATH_WIDTH = 2
_DOOR = 3


def generate_hall(
    machines: int, seed: int, *, fill: float = 0.39, kind: str = "open"
) -> gpu_aco.Problem:
    """A plant with a dock at each end, which its products come from and go to.

    The `kind` is "open", "walls" (one with a door, and columns), "aisles" (travel elsewhere counts
    three times), or "refit" (with aisles, and laid out today for other flows).
    """
    rng = random.Random(f"{machines}-{seed}-hall")
    document = generate_plant(machines, seed, fill=fill).to_dict()
    floor = document["floor"] | {"path_width": _PATH_WIDTH}
    if kind == "walls":
        floor["blocked"] = _walls(floor["width"], floor["height"], rng)
    elif kind in ("aisles", "refit"):
        floor |= {"aisles": _aisles(floor["width"], floor["height"]), "off_aisle": 3}
    records = document["machines"]
    flows = document["flows"] + dock_flows(records, rng)
    docks = [_dock("In", 0), _dock("Out", floor["width"] - 2)]
    if kind == "refit":
        _stand_for_older_flows(floor, records, docks, flows, rng)
    name = f"generated-{kind}-{machines}-{seed}"
    return gpu_aco.Problem(floor, records + docks, flows, name=name)


def generate_airy_hall(machines: int, seed: int) -> gpu_aco.Problem:
    """Measured to the centimetre, with a machine in each bay of 6 × 6, and flows between any."""
    rng = random.Random(f"{machines}-{seed}-airy")
    side = math.ceil(math.sqrt(machines))

    def length(least: float, spread: float) -> float:
        return round(least + spread * rng.random(), 2)

    records = [
        {
            "name": f"M{number}",
            "width": length(1, 2),
            "height": length(1, 2),
            "at": {"x": length(number % side * 6, 1), "y": length(number // side * 6, 1)},
            "move_cost": rng.randint(1, 50),
        }
        for number in range(machines)
    ]
    pairs = (rng.sample(records, 2) for _ in range(2 * machines))
    flows = [{"from": a["name"], "to": b["name"], "amount": rng.randint(1, 99)} for a, b in pairs]
    floor = {"width": 6 * side, "height": 6 * side, "path_width": 1}
    return gpu_aco.Problem(floor, records, flows, name=f"generated-airy-{machines}-{seed}")


def tuning_halls() -> list[gpu_aco.Problem]:
    return [
        generate_hall(14, 21),
        generate_hall(30, 22),
        generate_hall(30, 23, fill=0.54),
        generate_hall(28, 24, kind="walls"),
        generate_hall(32, 25, kind="aisles"),
        generate_hall(40, 26, kind="refit"),
        generate_hall(90, 27),
    ]


def _box(x: int, y: int, width: int, height: int) -> dict[str, int]:
    return {"x": x, "y": y, "width": width, "height": height}


def _dock(name: str, x: int) -> dict[str, Any]:
    return {"name": name, "width": 2, "height": 4, "at": {"x": x, "y": 1}, "fixed": True}


def dock_flows(records: list[dict[str, Any]], rng: random.Random) -> list[dict[str, Any]]:
    flows = []
    for _ in range(math.ceil(len(records) / 3)):
        first, last = (record["name"] for record in rng.sample(records, 2))
        amount = math.ceil(rng.lognormvariate(2.0, 0.7))
        flows.append({"from": "In", "to": first, "amount": amount})
        flows.append({"from": last, "to": "Out", "amount": amount})
    return flows


def _walls(width: int, height: int, rng: random.Random) -> list[dict[str, int]]:
    door = rng.randint(2, height - _DOOR - 2)
    wall = [_box(width // 2, 0, 1, door), _box(width // 2, door + _DOOR, 1, height - door - _DOOR)]
    columns = [_box(x * width // 4, y * height // 3, 1, 1) for x in (1, 3) for y in (1, 2)]
    return wall + columns


def _aisles(width: int, height: int) -> list[dict[str, int]]:
    along = [_box(0, y, width, _PATH_WIDTH) for y in range(9, height - 6, 15)]
    return [*along, _box(width * 2 // 5, 0, _PATH_WIDTH, height)]


def _stand_for_older_flows(
    floor: dict[str, Any],
    records: list[dict[str, Any]],
    docks: list[dict[str, Any]],
    flows: list[dict[str, Any]],
    rng: random.Random,
) -> None:
    older = [
        flow if rng.random() < 0.3 else flow | {"to": rng.choice(records)["name"]} for flow in flows
    ]
    today = gpu_aco.solve(
        gpu_aco.Problem(floor, records + docks, older),
        method="classic",
        iterations=4,
        ants=16,
        greediness=1,
        trail_weight=0,
    )
    for record, at in zip(records, today.layouts[0].machines, strict=False):
        record["at"] = {"x": at.x, "y": at.y, "rotation": at.rotation}
        record["move_cost"] = round(record["width"] * record["height"] * rng.uniform(8, 30))

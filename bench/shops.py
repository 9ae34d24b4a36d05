"""Generated shops with drawn aisles, for tuning and for benchmarks that are given no instances."""

import math
import random
from typing import Any

import gpu_aco
from bench.halls import dock_flows
from bench.plants import generate_plant

Record = dict[str, Any]

KINDS = ("ladder", "loop", "refit", "measured", "corridor")
_BAY = 8  # the depth of the floor on each side of an aisle


def generate_shop(machines: int, seed: int, kind: str = "ladder") -> gpu_aco.Problem:
    """Machines that are loaded from the front, and a door at each end of the aisles.

    A "ladder" has long aisles with cross aisles, and a "loop" has one-way ones. A "refit" stands
    today as laid out for other flows. A "measured" one is in millimetres, with clearances, aisles
    that are wider than its forklift, a cart, and prices. A "corridor" has one aisle.
    """
    rng = random.Random(f"{machines}-{seed}-shop")
    document = generate_plant(machines, seed).to_dict()
    is_measured = kind == "measured"
    records = [_loaded_from_the_front(each, rng, is_measured) for each in document["machines"]]
    floor = _floor(sum(record["width"] + is_measured for record in records), kind)
    long = [aisle for aisle in floor["aisles"] if aisle["width"] > aisle["height"]]
    doors = [_door("In", 0, long[0]), _door("Out", floor["width"], long[-1])]
    flows = document["flows"] + dock_flows(records, rng)
    carriers: list[Record] = [{"name": "Forklift", "path_width": 3}]
    if is_measured:
        carriers[0] |= {
            "speed": 1.6,
            "cost_per_hour": 42,
            "handling_seconds": 35,
            "empty_travel": 1,
        }
        carriers.append(
            {"name": "Cart", "path_width": 1.1, "reach": 2, "speed": 1, "cost_per_hour": 30}
        )
        flows = [flow | {"carrier": "Cart"} if rng.random() < 0.3 else flow for flow in flows]
    if kind == "refit":
        older = [
            flow if rng.random() < 0.4 else flow | {"to": rng.choice(records)["name"]}
            for flow in flows
        ]
        before = gpu_aco.Problem(floor, records + doors, older, carriers=carriers)
        today = gpu_aco.solve(before, iterations=20, ants=1)
        for record, at in zip(records, today.layouts[0].machines, strict=False):
            record["at"] = {"x": at.x, "y": at.y, "rotation": at.rotation}
            record["move_cost"] = round(record["width"] * record["height"] * rng.uniform(10, 60))
    name = f"generated-{kind}-{machines}-{seed}"
    return gpu_aco.Problem(floor, records + doors, flows, carriers=carriers, name=name, unit="m")


def tuning_shops() -> list[gpu_aco.Problem]:
    sizes = {
        "ladder": (25, 90),
        "loop": (35,),
        "refit": (45,),
        "measured": (40,),
        "corridor": (50,),
    }
    return [generate_shop(size, 100, kind) for kind in KINDS for size in sizes[kind]]


def _loaded_from_the_front(record: Record, rng: random.Random, is_measured: bool) -> Record:
    width, depth = min(record["width"], 9), min(record["height"], _BAY - 2)
    shaped = {"name": record["name"], "width": width, "height": depth, "workspace": {"front": 1}}
    if is_measured:
        shaped |= {
            side: round(shaped[side] * rng.uniform(0.8, 1), 3) for side in ("width", "height")
        }
        shaped["clearance"] = {"left": 0.4, "right": 0.4, "back": 0.6} if rng.random() < 0.6 else 0
    if width > 4 and rng.random() < 0.5:
        return shaped | {"input": [0.5, 0], "output": [round(shaped["width"] - 0.5, 3), 0]}
    return shaped | {"input": "front", "output": "front"}


def _floor(frontage: float, kind: str) -> Record:
    """With half as much frontage again as is needed."""
    wide = 3.4 if kind == "measured" else 3
    pitch = 2 * _BAY + wide
    count = {"corridor": 1, "loop": 2}.get(kind, max(2, round(math.sqrt(frontage / 32))))
    width = math.ceil(1.5 * frontage / (2 * count))
    aisles: list[Record] = [
        {"x": 0, "y": round(_BAY + k * pitch, 3), "width": width, "height": wide}
        for k in range(count)
    ]
    crossings = max(2, round(width / 40))
    xs = [round((k + 0.5) * width / crossings) for k in range(crossings)]
    if count > 1:
        across = {"y": _BAY, "width": wide, "height": round((count - 1) * pitch + wide, 3)}
        aisles += [{"x": x, **across} for x in ((0, width - wide) if kind == "loop" else xs)]
    if kind == "loop":
        for aisle, heading in zip(aisles, ("east", "west", "south", "north"), strict=True):
            aisle["one_way"] = heading
    columns = [
        {"x": x, "y": round(k * pitch - 1, 3), "width": 1, "height": 1}
        for k in range(1, count)
        for x in range(7, width - 7, 15)
        if all(abs(x - other) > 4 for other in xs)
    ]
    return {"width": width, "height": round(count * pitch, 3), "aisles": aisles, "blocked": columns}


def _door(name: str, x: float, aisle: Record) -> Record:
    at = {"x": x, "y": round(aisle["y"] + aisle["height"] / 2, 3)}
    return {"name": name, "width": 0, "height": 0, "at": at, "fixed": True}

"""Generated plants, for tuning and for benchmarks that are given no instances."""

import math
import random
from itertools import pairwise
from pathlib import Path
from typing import Any

import gpu_aco


def generate_plant(
    machines: int, seed: int, *, fill: float = 0.7, refit: bool = False, scale: int = 1
) -> gpu_aco.Problem:
    """A job shop whose flows come from product routings.

    With `refit`, it stands today as laid out for an older product mix, and moving has a price.
    `scale` multiplies every length, and so the cells by its square.
    """
    rng = random.Random(f"{machines}-{seed}")
    records: list[dict[str, Any]] = []
    for number in range(machines):
        side = 12 if rng.random() < 0.12 else 6
        width, height = rng.randint(2, side) * scale, rng.randint(2, side // 3 + 4) * scale
        records.append({"name": f"M{number + 1}", "width": width, "height": height})
    area = sum(record["width"] * record["height"] for record in records) / fill
    width = math.ceil(math.sqrt(area * 1.45))
    floor = {"width": width, "height": math.ceil(area / width), "cell": 1}
    products = [_routing(rng, machines) for _ in range(machines)]
    if refit:
        older = [product if rng.random() < 0.3 else _routing(rng, machines) for product in products]
        old = gpu_aco.Problem(floor, records, [flow for product in older for flow in product])
        today = gpu_aco.solve(
            old, method="classic", iterations=2, ants=16, greediness=1, trail_weight=0
        )
        for record, at in zip(records, today.layouts[0].machines, strict=True):
            record["at"] = {"x": at.x, "y": at.y, "rotation": at.rotation}
            record["move_cost"] = round(record["width"] * record["height"] * rng.uniform(3, 15))
    name = f"generated-{'refit' if refit else 'plant'}-{machines}-{seed}"
    return gpu_aco.Problem(
        floor, records, [flow for product in products for flow in product], name=name
    )


def generate_periods(machines: int, periods: int, seed: int) -> gpu_aco.Problem:
    """A refit in which a third of the products are replaced from each period to the next."""
    rng = random.Random(f"{machines}-{seed}-horizon")
    document = generate_plant(machines, seed, refit=True).to_dict()
    products = [_routing(rng, machines) for _ in range(machines)]
    stages = []
    for _ in range(periods):
        stages.append({"flows": [flow for product in products for flow in product]})
        products = [
            product if rng.random() < 2 / 3 else _routing(rng, machines) for product in products
        ]
    name = f"generated-periods-{machines}x{periods}-{seed}"
    return gpu_aco.Problem(document["floor"], document["machines"], periods=stages, name=name)


def write_tuning_plants(folder: Path) -> None:
    for name, problem in {
        "small": generate_plant(20, 11),
        "tight": generate_plant(30, 12, fill=0.85),
        "refit": generate_plant(40, 13, refit=True),
        "large": generate_plant(60, 14),
    }.items():
        problem.save(folder / f"{name}.json")


def _routing(rng: random.Random, machines: int) -> list[dict[str, Any]]:
    """One product. Most of its operations are within one family of machines."""
    families = max(1, round(math.sqrt(machines) / 1.5))
    family = range(rng.randrange(families), machines, families)
    stops = [
        rng.choice(family if rng.random() < 0.8 else range(machines))
        for _ in range(rng.randint(3, 8))
    ]
    amount = math.ceil(rng.lognormvariate(2.4, 0.9))
    return [{"from": f"M{a + 1}", "to": f"M{b + 1}", "amount": amount} for a, b in pairwise(stops)]

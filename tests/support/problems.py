"""Problem documents for tests."""

import copy
import random
from pathlib import Path

import gpu_aco

EXAMPLE = Path(gpu_aco.__file__).parent / "examples" / "gearbox-shop.toml"


def machine(name, width=1, height=1, at=None, **more):
    record = {"name": name, "width": width, "height": height, **more}
    return record | ({"at": dict(zip(("x", "y", "rotation"), at, strict=False))} if at else {})


def flow(sender, receiver, amount=1, **more):
    return {"from": sender, "to": receiver, "amount": amount, **more}


def box(x, y, width, height):
    return {"x": x, "y": y, "width": width, "height": height}


def shop(width, height, machines, flows=(), separations=(), **floor):
    return {
        "floor": {"width": width, "height": height, **floor},
        "machines": list(machines),
        "flows": list(flows),
        "separations": list(separations),
    }


def small_shop():
    machines = [
        machine("Saw", 2, 1, at=(0, 0), move_cost=5),
        machine("Lathe", 2, 2, at=(6, 3), move_cost=5),
        machine("Dock", 1, 2, at=(0, 3), fixed=True),
    ]
    return shop(8, 5, machines, [flow("Dock", "Saw", 4), flow("Saw", "Lathe", 10)])


def random_shop(seed, *, machines=7, width=18, height=12, whole=False, rng=None):
    """Uses every rule of the format. Today's layout is drawn blindly, so it often breaks some.

    With `whole`, all lies on a grid of cell 1.
    """
    rng = rng or random.Random(seed)
    cell = 1 if whole else rng.choice([1, 0.5, 0.3])

    def length(low, high):
        cells = rng.randint(low, high)
        return round(cell * (cells + (0 if whole else rng.choice([0, 0, 0.5, 0.37]))), 6)

    def area(most):
        return box(length(0, width - 2), length(0, height - 2), length(1, most), length(1, most))

    records = [
        machine("Dock", cell, 2 * cell, at=(0, length(0, height - 3)), fixed=True),
        machine("Door", cell, cell, at=((width - 1) * cell, 0), fixed=True, clearance=cell),
    ]
    for number in range(machines):
        record = machine(f"M{number}", length(1, 3), length(1, 2), move_cost=rng.choice([0, 9, 70]))
        if rng.random() < 0.7:
            turn = rng.choice([0, 0, 90, 180, 270])
            record["at"] = {"x": length(0, width - 3), "y": length(0, height - 3), "rotation": turn}
        if rng.random() < 0.4:
            sides = rng.sample(["left", "front", "right", "back"], 2)
            record["clearance"] = rng.choice([length(0, 1), {side: length(0, 2) for side in sides}])
        if rng.random() < 0.4:
            record["input"] = [0, record["height"] / 2]
            record["output"] = [record["width"], rng.choice([0, record["height"]])]
        record["rotatable"] = rng.random() < 0.8
        records.append(record)
    records[2]["zone"] = "wet"
    rng.shuffle(records)
    names = [record["name"] for record in records]
    flows = [
        flow(rng.choice(names), rng.choice(names), rng.randint(0, 9), weight=rng.choice([1, 2.5]))
        for _ in range(2 * len(names))
    ]
    pairs = (rng.sample(names, 2) for _ in range(3))
    separations = [{"a": a, "b": b, "distance": length(0, 3)} for a, b in pairs]
    half = width // 2 * cell
    zone = [box(half, 0, 3 * cell, height * cell), box(half + 3 * cell, 0, half, 7 * cell)]
    return shop(
        round(width * cell, 6) + (0 if whole else rng.choice([0, 0.4 * cell])),
        round(height * cell, 6),
        records,
        flows,
        separations,
        cell=cell,
        blocked=[area(2), area(1)],
        aisles=[box(length(2, 4), 0, cell, height * cell)],
        zones={"wet": zone},
    )


def with_periods(document, count, seed=0):
    """The same shop, with new flows in each period."""
    rng, names = random.Random(seed), [record["name"] for record in document["machines"]]
    periods = [
        {"name": f"Y{t}", "flows": [flow(*rng.sample(names, 2), rng.randint(1, 20)) for _ in names]}
        for t in range(count)
    ]
    return {key: value for key, value in document.items() if key != "flows"} | {"periods": periods}


def with_paths(document, seed=0):
    """The same shop with a path width. Some flows have one of their own, or need no path."""
    rng, document = random.Random(seed), copy.deepcopy(document)
    cell = document["floor"].get("cell", 1)
    width = round(cell * rng.choice([1, 1, 2, 0.8, 1.37]), 6)
    document["floor"] |= {"path_width": width, "off_aisle": rng.choice([1, 1, 3, 1.6])}
    for period in document.get("periods", [document]):
        for record in period["flows"]:
            if rng.random() < 0.25:
                record["path_width"] = rng.choice([0, round(0.6 * cell, 6)])
    return document


def cut_up_floor(seed, pieces, width, height, fill=1.0):
    """A floor sawn into machines, so a layout exists. Small pieces go until `fill` is reached."""
    rng, sizes = random.Random(seed), [(width, height)]
    while len(sizes) < pieces:
        index = rng.choices(range(len(sizes)), [(w * h - 1) ** 2 for w, h in sizes])[0]
        long, short = sorted(sizes.pop(index), reverse=True)
        cut = rng.randint(max(1, long // 4), max(1, long // 2))
        sizes += [(cut, short), (long - cut, short)]
    sizes.sort(key=lambda size: -size[0] * size[1])
    while sum(w * h for w, h in sizes[:-1]) >= fill * width * height:
        sizes.pop()
    rng.shuffle(sizes)
    machines = [machine(f"M{i}", w, h) for i, (w, h) in enumerate(sizes)]
    flows = [flow(f"M{i}", f"M{rng.randrange(i)}", rng.randint(1, 9)) for i in range(1, len(sizes))]
    return shop(width, height, machines, flows)

"""Shops whose carriers keep to the aisles."""

import random

from tests.support.plants import Plant
from tests.support.problems import box, flow, machine, shop

FORKLIFT = {"name": "Forklift", "path_width": 3}
PRICES = {"speed": 1.4, "cost_per_hour": 36, "handling_seconds": 30, "empty_travel": 1}


def at_the_front(name, width, height, at=None, **more):
    ports = {"workspace": {"front": 1}, "input": "front", "output": "front"}
    return machine(name, width, height, at, **ports | more)


def door(name, x, y):
    return machine(name, 0, 0, (x, y), fixed=True)


def ring(a=(6, 6), south=None, west=None, **floor):
    """The worked example of the docs."""
    aisles = [box(0, 2, 30, 3) | (south or {}), box(0, 11, 30, 3), box(0, 2, 3, 12) | (west or {})]
    machines = [at_the_front("A", 4, 2, a), at_the_front("B", 4, 2, (14, 8, 180))]
    document = shop(
        30, 16, machines, [flow("A", "B")], aisles=[*aisles, box(27, 2, 3, 12)], **floor
    )
    return document | {"carriers": [dict(FORKLIFT)]}


def corridor_shop(*machines, flows=(), length=24, **floor):
    """One aisle from y 5 to 8, with the doors In and Out at its ends."""
    doors = [door("In", 0, 6.5), door("Out", length, 6.5)]
    floor = {"aisles": [box(0, 5, length, 3)]} | floor
    return shop(length, 13, [*machines, *doors], flows, **floor) | {"carriers": [dict(FORKLIFT)]}


def random_aisle_shop(seed, machines=6, step=None):
    """It uses all that goes with aisles, and is built round a layout that is known to be legal.

    Lengths are multiples of `step`.
    """
    return _Builder(random.Random(seed), step).plant(machines)


class _Builder:
    """Lines both sides of some long aisles, which a cross aisle joins at each end."""

    def __init__(self, rng, step):
        self.rng = rng
        self.step = step or rng.choice([1, 0.5, 0.01, 0.001, 1 / 3])
        self.width = self.length(1, 3)
        self.reach = rng.choice([self.width, self.length(1, 4)])
        self.aisle_width = self.width + rng.choice([0, 0, self.length(0.2, 2)])
        self.machines, self.poses, self.blocked, self.zones = [], {}, [], {}

    def length(self, low, high):
        return round(max(1, round(self.rng.uniform(low, high) / self.step)) * self.step, 9)

    def plant(self, count):
        rng, wide = self.rng, self.aisle_width
        long_aisles = rng.choice([1, 2]) + count // 40
        depth = self.length(7.5, 9)
        lines = [round(depth + k * (2 * depth + wide), 9) for k in range(long_aisles)]
        rows = [(line, 180) for line in lines] + [(line + wide, 0) for line in lines]
        shares = [len(range(k, count, len(rows))) for k in range(len(rows))]
        east = max(self.add_row(share, *row) for share, row in zip(shares, rows, strict=True))
        width, height = (
            round(east + wide + self.length(1, 9), 9),
            round(lines[-1] + wide + depth, 9),
        )
        aisles = self.aisles(lines, width)
        for name, x, line in (("In", 0, lines[0]), ("Out", width, lines[-1])):
            self.machines.append(machine(name, 0, 0, fixed=True))
            self.poses[name] = {"x": x, "y": round(line + wide / 2, 9)}
        self.set_today()
        floor = {
            "width": width,
            "height": height,
            "aisles": aisles,
            "blocked": self.blocked,
            "zones": self.zones,
        }
        if self.step >= 0.5 and rng.random() < 0.5:
            floor["cell"] = self.step
        document = {"floor": floor, "machines": self.machines, "years": rng.choice([1, 4])}
        return Plant(document | self.carriers() | self.flows() | self.separations(), self.poses)

    def aisles(self, lines, width):
        rng, wide = self.rng, self.aisle_width
        aisles = [box(0, line, width, wide) for line in lines]
        if len(lines) > 1:
            aisles += [
                box(x, lines[0], wide, lines[-1] + wide - lines[0]) for x in (0, width - wide)
            ]
        if len(lines) == 2 and rng.random() < 0.5:
            for aisle, heading in zip(aisles, ("east", "west", "south", "north"), strict=True):
                aisle["one_way"] = heading
        if rng.random() < 0.4:  # as an import may cut it
            first, cut = aisles[0], self.length(2, width - 2)
            aisles += [first | {"x": cut, "width": width - cut}, first | {"width": cut}]
            del aisles[0]
        if rng.random() < 0.3:
            aisles.append(box(0, 0, wide, lines[0]) | {"carriers": ["Cart"]})
        return aisles

    def add_row(self, count, edge, rotation):
        """Returns how far east it reaches."""
        rng, x = self.rng, self.aisle_width
        for _ in range(count):
            record = self.new_machine()
            x += rng.choice([0, self.length(0.3, 1)])
            if rng.random() < 0.1:
                side = self.length(0.5, 1)
                self.blocked.append(box(x, edge - side if rotation else edge, side, side))
                x += side
            margin = record.get("clearance", {}).get("left", 0)
            back = record.get("workspace", {}).get("front", 0)
            back += rng.choice([0, 0, min(self.reach, self.length(0.2, 1.5))])
            y = edge - back - record["height"] if rotation else edge + back
            pose = {"x": round(x + margin, 9), "y": round(y, 9), "rotation": rotation}
            self.poses[record["name"]] = pose
            if rng.random() < 0.1:
                record["zone"] = record["name"]
                self.zones[record["name"]] = [
                    box(x - 2, y - 1, record["width"] + 5, record["height"] + 2)
                ]
            x += record["width"] + 2 * margin
        return x

    def new_machine(self):
        rng = self.rng
        width, height = self.length(1, 4), self.length(1, 3)
        record = machine(f"M{len(self.machines)}", width, height, move_cost=rng.choice([0, 5, 90]))
        if rng.random() < 0.7:
            record["workspace"] = {"front": self.length(0.5, 1.2)}
        if rng.random() < 0.3:
            margin = self.length(0.3, 0.8)
            record["clearance"] = {"left": margin, "right": margin, "back": margin}
        record |= rng.choice(
            [
                {},
                {"input": "front", "output": "front"},
                {"input": [width / 4, 0], "output": "front"},
            ]
        )
        record["fixed"] = rng.random() < 0.1
        self.machines.append(record)
        return record

    def set_today(self):
        """Some machines may be new, and some may stand where they must not."""
        rng = self.rng
        new, astray = rng.choice([(0, 0), (0.2, 0), (0.1, 0.2), (1, 0)])
        for record in self.machines:
            pose = self.poses[record["name"]]
            if not record.get("fixed") and rng.random() < new:
                continue
            if not record.get("fixed") and rng.random() < astray:
                pose = pose | rng.choice([{"rotation": (pose["rotation"] + 180) % 360}, {"y": 0}])
            record["at"] = dict(pose)

    def carriers(self):
        rng = self.rng
        carriers = [
            {"name": "Forklift", "path_width": self.width, "reach": self.reach},
            {
                "name": "Cart",
                "path_width": min(self.width, self.length(0.5, 1)),
                "reach": self.reach,
            },
            {"name": "Crane", "path_width": 0},
        ]
        carriers[1]["keeps_to_aisles"] = len(self.machines) > 30 or rng.random() < 0.75
        return {
            "carriers": [each | PRICES for each in carriers] if rng.random() < 0.4 else carriers
        }

    def flows(self):
        rng = self.rng
        names = [record["name"] for record in self.machines]
        by_crane = set(rng.sample(names, len(names) // 5))

        def one():
            ends = rng.sample(names, 2)
            usual = rng.choice(["Forklift", "Forklift", "Cart", "Crane"])
            return flow(
                *ends, rng.randint(0, 99), carrier=usual if by_crane.isdisjoint(ends) else "Crane"
            )

        if rng.random() < 0.75:
            return {"flows": [one() for _ in 2 * names]}
        return {"periods": [{"flows": [one() for _ in names]} for _ in range(rng.randint(2, 3))]}

    def separations(self):
        rules = []
        for _ in range(self.rng.choice([0, 0, 2])):
            west, east = sorted(
                self.rng.sample(self.machines, 2), key=lambda each: self.poses[each["name"]]["x"]
            )
            apart = self.poses[east["name"]]["x"] - self.poses[west["name"]]["x"] - west["width"]
            if apart > 0:
                rules.append({"a": west["name"], "b": east["name"], "distance": min(apart / 2, 4)})
        return {"separations": rules}

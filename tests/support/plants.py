"""Random plants that look like real ones, each built round a layout that is known to be legal."""

import math
import random
from typing import NamedTuple

from tests.support.problems import box, flow, machine

UNITS = {"m": 1.0, "mm": 1000.0, "ft": 1 / 0.3048}  # in one metre
STEPS = (0.001, 0.001, 0.01, 0.0254, 1 / 3)  # metres, that lengths are measured in
SIDES = ("left", "front", "right", "back")


class Plant(NamedTuple):
    document: dict
    legal_poses: dict  # by name


def real_plant(seed, most_machines=160):
    return _Builder(random.Random(seed), most_machines).plant()


class _Builder:
    """Fills rows from the south-west corner, and closes the hall round them."""

    def __init__(self, rng, most_machines):
        self.rng = rng
        self.unit = rng.choice(list(UNITS))
        self.step = rng.choice(STEPS)
        self.digits = rng.choice([9, 17])
        self.count = min(most_machines, rng.choice([2, 5, 12, 30, 100, 160]))
        self.path_width = self.length(0.8, 2.5) if rng.random() < 0.3 else 0
        self.machines = []
        self.poses = {}
        self.floor = {"blocked": [], "aisles": [], "zones": {}}

    def length(self, low, high):
        """Between so many metres, in the plant's unit."""
        steps = self.rng.randint(math.ceil(low / self.step), math.ceil(high / self.step))
        return round(steps * self.step * UNITS[self.unit], self.digits)

    def gap(self):
        """With paths it is wider than a carrier, so that every side of a machine is served."""
        if self.path_width:
            return self.path_width + self.length(0.3, 1.5)
        return self.rng.choice([0, self.length(0.3, 2), self.length(0.3, 2)])

    def plant(self):
        rng = self.rng
        in_a_row = max(1, round(math.sqrt(self.count * rng.uniform(1, 4))))
        width, y = 0, self.gap()
        for first in range(0, self.count, in_a_row):
            east, north = self.add_row(min(in_a_row, self.count - first), y)
            width, y = max(width, east), north + self.gap()
            if rng.random() < 0.3:
                aisle = box(0, y, east, self.length(1.5, 3.5))
                self.floor["aisles"].append(aisle)
                y += aisle["height"]
        room = rng.choice([1, 5, 40, 200])
        width, height = width + self.length(1, room), y + self.length(1, room)
        self.floor |= {"width": width, "height": height, "path_width": self.path_width}
        if self.path_width and rng.random() < 0.3:
            self.floor["off_aisle"] = rng.choice([1.5, 3])
        if rng.random() < 0.5:
            self.add_door(width, height)
        self.set_today()
        document = {"unit": self.unit, "floor": self.floor, "machines": self.machines}
        return Plant(document | self.flows() | {"separations": self.separations()}, self.poses)

    def add_row(self, count, y):
        """Returns how far east and north it reaches."""
        x, north = self.gap(), y
        while count:
            if self.rng.random() < 0.1:
                column = box(x, y, self.length(0.3, 0.8), self.length(0.3, 0.8))
                self.floor["blocked"].append(column)
                east, top = x + column["width"], y + column["height"]
            elif self.rng.random() < 2 / (self.count + 8):
                in_pit = 1 if self.path_width else self.rng.randint(1, min(count, 3))
                east, top = self.add_pit(in_pit, x, y)
                count -= in_pit
            else:
                east, top = self.add_machine(x, y)
                count -= 1
            x, north = east + self.gap(), max(north, top)
        return x, north

    def add_machine(self, x, y):
        rng = self.rng
        record = self.new_machine()
        clearance = dict.fromkeys(SIDES, 0)
        if rng.random() < 0.3:
            clearance |= {side: self.length(0.3, 1.2) for side in rng.sample(SIDES, 2)}
            record["clearance"] = clearance
        if rng.random() < 0.3:
            record["input"] = [0, record["height"] / 2]
            record["output"] = [record["width"], record["height"] / 2]
        record["fixed"] = len(self.machines) > 1 and rng.random() < 0.08
        x, y = x + clearance["left"], y + clearance["front"]
        self.poses[record["name"]] = {"x": x, "y": y}
        return x + record["width"] + clearance["right"], y + record["height"] + clearance["back"]

    def add_pit(self, count, x, y):
        """A zone that its machines fill, side by side, with little or nothing to spare."""
        name = f"Pit {len(self.floor['zones'])}"
        east, north = x, y
        for _ in range(count):
            record = self.new_machine()
            record["zone"] = name
            self.poses[record["name"]] = {"x": east, "y": y}
            east, north = east + record["width"], max(north, y + record["height"])
        spare = self.rng.choice([0, 0.02, 0.5]) * UNITS[self.unit]
        self.floor["zones"][name] = [box(x, y, east + spare - x, north + spare - y)]
        return east + spare, north + spare

    def new_machine(self):
        rng = self.rng
        record = machine(
            f"M{len(self.machines)}",
            self.length(0.6, rng.choice([3, 3, 9])),
            self.length(0.6, 3),
            move_cost=rng.choice([0, 50, 5000]),
            rotatable=rng.random() < 0.8,
        )
        self.machines.append(record)
        return record

    def add_door(self, width, height):
        self.machines.append(machine("Door", 0, 0, fixed=True))
        self.poses["Door"] = {"x": width, "y": height / 2}

    def set_today(self):
        """Some machines may be new, and some may stand where they must not."""
        rng = self.rng
        new, astray = rng.choice([(0, 0), (0.2, 0), (0.1, 0.1), (1, 0)])
        for record in self.machines:
            pose = self.poses[record["name"]]
            if not record.get("fixed") and rng.random() < new:
                continue
            if not record.get("fixed") and rng.random() < astray:
                pose = rng.choice(list(self.poses.values()))
            record["at"] = dict(pose)

    def flows(self):
        rng = self.rng
        names = [record["name"] for record in self.machines]

        def drawn():
            return [flow(*rng.sample(names, 2), rng.randint(1, 999)) for _ in 2 * names]

        if rng.random() < 0.8:
            return {"flows": drawn()}
        return {"periods": [{"flows": drawn()} for _ in range(rng.randint(2, 3))]}

    def separations(self):
        rules = []
        for _ in range(self.rng.choice([0, 0, 3])):
            a, b = self.rng.sample(self.machines, 2)
            west, east = sorted((a, b), key=lambda record: self.poses[record["name"]]["x"])
            apart = self.poses[east["name"]]["x"] - self.poses[west["name"]]["x"] - west["width"]
            if apart > 0:
                distance = min(apart / 2, self.length(1, 10))
                rules.append({"a": a["name"], "b": b["name"], "distance": distance})
        return rules

"""Legality and cost worked out from the documents alone. Nothing here comes from the package.

Points are complex numbers, so a quarter turn is a multiplication by i.
"""

from collections import defaultdict
from itertools import combinations, product

from tests.support import aisle_oracle, path_oracle
from tests.support.path_oracle import End

SLACK = 1e-6


def placed(machine, pose, point):
    spin = 1j ** (pose.get("rotation", 0) // 90)
    size = complex(machine["width"], machine["height"]) * spin
    corner = complex(min(0, size.real), min(0, size.imag))
    return point * spin - corner + complex(pose["x"], pose["y"])


def rectangle(p, q):
    """As an interval on each axis."""
    return sorted((p.real, q.real)), sorted((p.imag, q.imag))


def extent(machine, pose, room=None):
    """The footprint, perhaps with its "clearance" or its "workspace"."""
    given = machine.get(room, 0)
    side = (lambda name: given.get(name, 0)) if isinstance(given, dict) else (lambda name: given)
    low = complex(-side("left"), -side("front"))
    high = complex(machine["width"] + side("right"), machine["height"] + side("back"))
    return rectangle(placed(machine, pose, low), placed(machine, pose, high))


def region(box):
    return [box["x"], box["x"] + box["width"]], [box["y"], box["y"] + box["height"]]


def apart(a, b, distance=0):
    return any(max(p[0] - q[1], q[0] - p[1]) >= distance - SLACK for p, q in zip(a, b, strict=True))


def within(inner, regions):
    """Any uncovered part has a corner where edges meet, so probe just beside each such point."""
    probes = [
        [
            v
            for edge in (edge for r in (inner, *regions) for edge in r[axis])
            for v in (edge - 2 * SLACK, edge + 2 * SLACK)
            if inner[axis][0] < v < inner[axis][1]
        ]
        for axis in (0, 1)
    ]
    return all(
        any(xs[0] <= x <= xs[1] and ys[0] <= y <= ys[1] for xs, ys in regions)
        for x, y in product(*probes)
    )


def moved(machine, pose):
    at = machine.get("at")
    return bool(at) and any(
        abs(at.get(k, 0) - pose.get(k, 0)) > SLACK for k in ("x", "y", "rotation")
    )


def suits_floor(floor, machine, pose):
    body, band, work = (extent(machine, pose, room) for room in (None, "clearance", "workspace"))
    hall = [([0, floor["width"]], [0, floor["height"]])]
    own_turn = machine.get("at", {}).get("rotation", 0)
    return (
        (machine.get("rotatable", True) or pose.get("rotation", 0) == own_turn)
        and all(within(outer, hall) for outer in (band, work))
        and all(
            apart(outer, region(box)) for box in floor.get("blocked", []) for outer in (band, work)
        )
        and all(apart(work, region(box)) for box in floor.get("aisles", []))
        and ("zone" not in machine or within(body, [*map(region, floor["zones"][machine["zone"]])]))
    )


def compatible(document, a, pose_a, b, pose_b):
    body_a, body_b, names = extent(a, pose_a), extent(b, pose_b), {a["name"], b["name"]}
    rules = (r for r in document.get("separations", []) if {r["a"], r["b"]} == names)
    return (
        apart(extent(a, pose_a, "clearance"), body_b)
        and apart(body_a, extent(b, pose_b, "clearance"))
        and apart(extent(a, pose_a, "workspace"), extent(b, pose_b, "workspace"))
        and all(apart(body_a, body_b, rule["distance"]) for rule in rules)
    )


def is_legal(document, poses):
    machines = document["machines"]
    return all(
        not moved(m, poses[m["name"]])
        if m.get("fixed")
        else suits_floor(document["floor"], m, poses[m["name"]])
        for m in machines
    ) and all(
        compatible(document, a, poses[a["name"]], b, poses[b["name"]])
        for a, b in combinations(machines, 2)
        if not (a.get("fixed") and b.get("fixed"))
    )


def port(machine, pose, kind):
    given = machine.get(kind, "centre")
    if isinstance(given, str):
        across, up = {"left": (0, 1), "front": (1, 0), "right": (2, 1), "back": (1, 2)}.get(
            given, (1, 1)
        )
        given = across * machine["width"] / 2, up * machine["height"] / 2
    return placed(machine, pose, complex(*given))


def carried(document, poses, involving=None):
    """The handling of the flows between the machines in `poses`, and how many are stranded.

    With `involving`, only those of that one.
    """
    floor, machines = document["floor"], {m["name"]: m for m in document["machines"]}
    carriers = {carrier["name"]: carrier for carrier in document.get("carriers", [])}
    workplaces = {name: extent(machines[name], pose, "workspace") for name, pose in poses.items()}
    fleets, loading = defaultdict(list), 0
    for flow in document.get("flows", []):
        ends = {flow["from"], flow["to"]}
        if len(ends) == 2 and ends <= poses.keys() and (involving is None or involving in ends):
            start, finish = (
                End(
                    extent(machines[name], poses[name]),
                    port(machines[name], poses[name], kind),
                    workplaces[name],
                )
                for name, kind in ((flow["from"], "output"), (flow["to"], "input"))
            )
            carrier = carriers.get(flow.get("carrier"), next(iter(carriers.values()), {}))
            width = (carrier or flow).get("path_width", floor.get("path_width", 0))
            name = carrier.get("name") if width and carrier.get("keeps_to_aisles", True) else None
            trips = flow["amount"] * flow.get("weight", 1) * document.get("years", 1)
            a_second = carrier.get("cost_per_hour", 3600) / 3600
            loading += trips * a_second * carrier.get("handling_seconds", 0) * ("speed" in carrier)
            driven = trips * (1 + carrier.get("empty_travel", 0))
            fleets[width, name].append((start, finish, driven * a_second / carrier.get("speed", 1)))
    straight = fleets.pop((0, None), [])
    cost = sum(
        each * path_oracle.blocks(start.port - finish.port) for start, finish, each in straight
    )
    blocked = [*map(region, floor.get("blocked", []))]
    obstacles = [*workplaces.values(), *blocked]
    fixed = [workplaces[name] for name in poses if machines[name].get("fixed")]
    aisles = [(region(aisle), aisle) for aisle in floor.get("aisles", [])]
    outcomes = [
        aisle_oracle.carried(floor, carriers[name], aisles, blocked + fixed, obstacles, trips)
        if name
        else path_oracle.carried(floor, width, obstacles, [box for box, _ in aisles], trips)
        for (width, name), trips in fleets.items()
    ]
    return loading + cost + sum(part for part, _ in outcomes), sum(
        stranded for _, stranded in outcomes
    )


def handling(document, poses, involving=None):
    return carried(document, poses, involving)[0]


def moving(document, poses):
    return sum(m.get("move_cost", 0) for m in document["machines"] if moved(m, poses[m["name"]]))


def total_cost(document, poses):
    return handling(document, poses) + moving(document, poses)


def poses_in(result, period=0):
    return {pose["name"]: pose for pose in result.to_dict()["layouts"][period]["machines"]}


def standing_at(document, poses):
    return document | {"machines": [m | {"at": poses[m["name"]]} for m in document["machines"]]}


def assert_sound(document, result):
    """The result is complete and legal, and its costs and flags are true."""
    periods, true_handling, true_moving = document.get("periods") or [document], 0, 0
    assert len(result.layouts) == len(periods)
    assert not result.faults
    for t, period in enumerate(periods):
        poses, machines = poses_in(result, t), document["machines"]
        assert list(poses) == [m["name"] for m in machines]
        assert is_legal(document, poses)
        assert all(poses[m["name"]]["moved"] == moved(m, poses[m["name"]]) for m in machines)
        cost, stranded = carried(document | {"flows": period.get("flows", [])}, poses)
        assert not stranded
        true_handling += cost
        true_moving += moving(document, poses)
        document = standing_at(document, poses)
    noise = (
        1e-7 if document["floor"].get("path_width") or "carriers" in document else 1e-9
    )  # lines are rounded to 7 places
    for ours, true in ((result.cost.handling, true_handling), (result.cost.moving, true_moving)):
        assert abs(ours - true) <= noise * true + 1e-9

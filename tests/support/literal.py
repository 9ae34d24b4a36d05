"""Equations 5.1 to 5.9 as they are written: one ant, one location and one edge at a time.

It works from the problem document, in plain floats, for problems that lie on a grid of cell 1.
Trails are dictionaries: order[i, j] and floor[i, x, y], by machine name.
"""

from itertools import pairwise, product

from tests.support import oracle


class Literal:
    def __init__(self, document, offset):
        self.document, self.offset = document, offset
        self.machines = {m["name"]: m for m in document["machines"]}
        self.fixed = {name: m["at"] for name, m in self.machines.items() if m.get("fixed")}

    def cells(self, name, pose):
        xs, ys = oracle.extent(self.machines[name], pose)
        return list(product(range(*map(round, xs)), range(*map(round, ys))))

    def blocks(self, name, pose, other, other_pose):
        a, b = self.machines[name], self.machines[other]
        return not oracle.compatible(self.document, a, pose, b, other_pose)

    def is_free(self, name, pose, placed):
        suits = oracle.suits_floor(self.document["floor"], self.machines[name], pose)
        return suits and not any(self.blocks(name, pose, *other) for other in placed.items())

    def could_stay(self, name, placed):
        at = self.machines[name].get("at")
        return bool(at) and name not in placed and self.is_free(name, at, placed)

    def h_ord(self, name, placed):  # 5.1
        return sum(
            flow["amount"] * flow.get("weight", 1)
            for flow in self.document["flows"]
            for k in placed
            if {flow["from"], flow["to"]} == {k, name}
        )

    def order_values(self, last, placed, order, delta, beta):  # 5.2, 5.3
        pulls = {m: self.h_ord(m, placed) for m in self.machines if m not in placed}
        beta *= any(pulls.values())
        return {m: order[last, m] ** delta * pull**beta for m, pull in pulls.items()}

    def h_pos(self, name, pose, placed, staying):  # 5.4
        cost = oracle.handling(self.document, {**placed, name: pose}, involving=name)
        for other in staying:
            machine = self.machines[other]
            if other == name:
                cost += machine.get("move_cost", 0) * oracle.moved(machine, pose)
            elif self.blocks(name, pose, other, machine["at"]):
                cost += machine.get("move_cost", 0)
        return cost

    def location_values(self, name, placed, floor, delta, beta):  # 5.5, 5.6
        """By (x, y, rotation), for every rotation, whether or not it looks like another."""
        hall, values = self.document["floor"], {}
        staying = [m for m in self.machines if self.could_stay(m, placed)]
        for spot in product(range(hall["width"]), range(hall["height"]), (0, 90, 180, 270)):
            pose = dict(zip(("x", "y", "rotation"), spot, strict=True))
            if self.is_free(name, pose, placed):
                trails = [floor[name, x, y] for x, y in self.cells(name, pose)]
                h_pos = self.h_pos(name, pose, placed, staying) + self.offset
                values[spot] = (sum(trails) / len(trails)) ** delta / h_pos**beta
        return values

    def edges(self, sequence, poses):
        cells = [(name, *cell) for name in sequence for cell in self.cells(name, poses[name])]
        return {*pairwise(sequence), *cells}

    def updated(self, trails, ants, best, alpha, deposit, elite, trail_max):
        """`ants` and `best` are (sequence, poses); `trails` holds both kinds of edge."""

        def laid(ant):
            return self.edges(*ant), deposit / (
                oracle.total_cost(self.document, ant[1]) + self.offset
            )

        paths, (best_edges, best_amount) = [laid(ant) for ant in ants], laid(best)
        new = {}
        for edge, trail in trails.items():
            gain = sum(amount for edges, amount in paths if edge in edges)  # 5.7
            elite_gain = elite * best_amount * (edge in best_edges)  # 5.8
            new[edge] = min(trail_max, (1 - alpha) * trail + alpha * (gain + elite_gain))  # 5.9
        return new

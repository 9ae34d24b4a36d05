"""Aisles that cannot serve their carriers, wherever the machines stand."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from gpu_aco._model.aisles.approaches import End
from gpu_aco._model.aisles.deliveries import Deliveries
from gpu_aco._model.aisles.graph import AisleGraph
from gpu_aco._model.aisles.network import bare_network, network_of
from gpu_aco._model.aisles.today import TodaysService
from gpu_aco._model.parts import Carrier, Trip
from gpu_aco._model.problem import ProblemData

_NO_POINTS = np.zeros((0, 2))


def check_aisles(problem: ProblemData) -> None:
    for carrier in problem.aisle_carriers:
        _check_fit(problem, carrier)
        today = TodaysService(problem, carrier)
        _check_fixed_ends(problem, carrier, today)
        if today.network.has_one_way_aisles:
            _check_one_way(problem, carrier)


def aisle_warnings(problem: ProblemData) -> Iterator[str]:
    for carrier in problem.aisle_carriers:
        parts = len(AisleGraph(network_of(problem, carrier), _NO_POINTS).part_lengths)
        if parts > 1:
            yield (
                f"Blocked areas or fixed machines cut the aisles of {carrier.name!r} into {parts} "
                "parts. Only one of them is used."
            )


def _check_fit(problem: ProblemData, carrier: Carrier) -> None:
    place = f"carriers[{problem.carriers.index(carrier)}] ({carrier.name!r})"
    aisles = [box for box, rule in problem.floor.ruled_aisles if rule.admits(carrier.name)]
    if not aisles:
        cause = "it keeps to the aisles, but has none. Draw some, or set keeps_to_aisles to false."
        raise problem.error(place, cause)
    bare = AisleGraph(bare_network(problem, carrier), _NO_POINTS)
    if not len(bare):
        widest = max(min(box.width, box.height) for box in aisles)
        raise problem.error(
            place,
            f"it is {carrier.path_width:g} wide, which is wider than all its aisles. "
            f"The widest is {widest:g}.",
        )
    if bare.parts.any():
        (x, y), (other_x, other_y) = _nearest_across(bare)
        raise problem.error(
            "floor.aisles",
            f"those of {carrier.name!r} do not join: it cannot get from ({x:g}, {y:g}) to "
            f"({other_x:g}, {other_y:g}). Join them with an aisle at least {carrier.path_width:g} "
            "wide, or keep one of them for other carriers.",
        )
    if not network_of(problem, carrier).is_open.any():
        raise problem.error(
            place, "blocked areas and fixed machines leave it no room in its aisles."
        )


def _nearest_across(graph: AisleGraph) -> tuple[list[float], list[float]]:
    """A node of the longest part, and the nearest node of any other."""
    is_main = graph.parts == graph.part_lengths.argmax()
    main, others = graph.points[is_main], graph.points[~is_main][:100]
    apart = np.abs(main[:, None] - others).sum(axis=2)
    here, there = np.unravel_index(apart.argmin(), apart.shape)
    return main[here].tolist(), others[there].tolist()


def _check_fixed_ends(problem: ProblemData, carrier: Carrier, today: TodaysService) -> None:
    for end in today.ends:
        index = end[0]
        if not problem.machines[index].fixed:
            continue
        parts = today.parts_that_serve(end)
        if not parts:
            raise problem.error(
                index,
                f"it stays where it is, and no aisle of {carrier.name!r} serves it there. Its port "
                f"must face one within a reach of {carrier.reach:g}, with nothing in between.",
            )
        if today.part not in parts:
            raise problem.error(
                index,
                f"its aisle does not join the others of {carrier.name!r}: a blocked area or a "
                "fixed machine is in the way.",
            )


def _check_one_way(problem: ProblemData, carrier: Carrier) -> None:
    """What leaves one fixed machine must get to each other that it is bound for."""
    machines = problem.machines
    poses = {index: each.at for index, each in enumerate(machines) if each.fixed and each.at}
    trips = [Trip(*pair, carrier.path_width, carrier) for pair in _journeys(problem, carrier)]
    if not trips:
        return
    stranded = Deliveries(
        problem, carrier, poses, {trip: [problem.flows[0]] for trip in trips}
    ).stranded
    if stranded:
        start, finish = (machines[index].name for index in min(trip[:2] for trip in stranded))
        raise problem.error(
            "floor.aisles",
            f"the one-way rules leave {carrier.name!r} no way from {start!r} to {finish!r}, which "
            "its flows must take. Turn an aisle round, or make one two-way.",
        )


def _journeys(problem: ProblemData, carrier: Carrier) -> Iterator[tuple[int, int]]:
    """From one fixed machine to another: directly, or by way of machines that have one port."""
    machines = problem.machines
    onward: dict[End, set[End]] = defaultdict(set)
    for flow in problem.flows:
        if flow.carrier is carrier and flow.sender != flow.receiver:
            start = flow.sender, machines[flow.sender].output
            onward[start].add((flow.receiver, machines[flow.receiver].input))
    for start in [end for end in onward if machines[end[0]].fixed]:
        reached, newest = {start}, {start}
        while newest:
            newest = set().union(*(onward.get(end, ()) for end in newest)) - reached
            reached |= newest
        yield from (
            (start[0], index) for index, _ in reached if machines[index].fixed and index != start[0]
        )

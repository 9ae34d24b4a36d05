"""Digests of a problem, which tie results, checkpoints and trials to it. They are stored."""

import hashlib
import json
import math
from collections import defaultdict

from gpu_aco._formats.document import carrier_record, floor_record, machine_record, problem_document
from gpu_aco._model.problem import ProblemData
from gpu_aco._text import composed


def fingerprint(problem: ProblemData) -> str:
    """Equal for problems that differ only in their labels, or in the order or grouping of rows."""
    names = [composed(machine.name) for machine in problem.machines]
    machines = [
        (name, machine_record(machine) | {"name": name})
        for name, machine in zip(names, problem.machines, strict=True)
    ]
    intensities: dict[tuple[object, ...], list[float]] = defaultdict(list)
    for period, flows in enumerate(problem.flows_by_period):
        for flow in flows:
            key = (period, names[flow.sender], names[flow.receiver])
            if flow.carrier and flow.sender != flow.receiver:
                intensities[*key, composed(flow.carrier.name)].append(flow.amount * flow.weight)
            elif trip := problem.trip(flow):  # it needs its path even if it carries nothing
                intensities[*key, f"{trip.width:.12g} wide"].append(flow.intensity)
            elif flow.sender != flow.receiver and flow.intensity:
                intensities[key].append(flow.intensity)
    totals = [(*key, f"{math.fsum(parts):.12g}") for key, parts in intensities.items()]
    apart = [(*sorted((names[a], names[b])), distance) for a, b, distance in problem.separations]
    parts = floor_record(problem.floor), sorted(machines), sorted(totals), sorted(apart)
    if not problem.carriers:
        return digest(parts)
    carriers = sorted(problem.carriers, key=lambda carrier: carrier.name)
    return digest((*parts, list(map(carrier_record, carriers)), problem.years))


def content_key(problem: ProblemData) -> str:
    """Equal only for problems that are searched alike: all but the name counts, order too."""
    document = problem_document(problem)
    del document["format"]
    return digest({**document, "name": None})


def digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:24]

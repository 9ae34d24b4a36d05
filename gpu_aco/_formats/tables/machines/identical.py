"""Rows that stand for several identical machines, which share their flows evenly."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

from gpu_aco import _limits
from gpu_aco._formats.tables.machines.equipment import Equipment

Record = dict[str, Any]


def shared_out(flows: list[Record], equipment: Equipment) -> list[Record]:
    groups = equipment.groups
    if not groups:
        return flows
    _check_count(flows, ("from", "to"), equipment)
    shared: list[Record] = []
    for flow in flows:
        pairs = _pairs(flow["from"], flow["to"], groups)
        if flow["from"] == flow["to"]:  # work that stays in a group stays on its machine
            pairs = [(a, b) for a, b in pairs if a == b]
        share = flow["amount"] / len(pairs)
        shared += ({**flow, "from": a, "to": b, "amount": share} for a, b in pairs)
    return shared


def kept_apart(separations: list[Record], equipment: Equipment) -> list[Record]:
    _check_count(separations, ("a", "b"), equipment)
    return [
        {**separation, "a": a, "b": b}
        for separation in separations
        for a, b in _pairs(separation["a"], separation["b"], equipment.groups)
        if a != b
    ]


def _pairs(a: str, b: str, groups: Mapping[str, Sequence[str]]) -> list[tuple[str, str]]:
    return list(product(groups.get(a, [a]), groups.get(b, [b])))


def _check_count(records: list[Record], ends: tuple[str, str], equipment: Equipment) -> None:
    sizes = {name: len(members) for name, members in equipment.groups.items()}
    count = sum(sizes.get(r[ends[0]], 1) * sizes.get(r[ends[1]], 1) for r in records)
    if count > max(_limits.SHARED_FLOWS, len(records)):
        equipment.sheet.fail(
            f"sharing among its identical machines makes {count:,} pairs, and the limit is "
            f"{_limits.SHARED_FLOWS:,}."
        )

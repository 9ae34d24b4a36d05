"""The records of flows, and of the periods that they fall in."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from gpu_aco import _limits
from gpu_aco._files.values import Value
from gpu_aco._formats.carrier_records import NO_WIDTH_BESIDE_CARRIERS, read_path_width
from gpu_aco._model.parts import Flow, Period, Tariff
from gpu_aco._model.problem import ProblemData
from gpu_aco._text import composed, shown


class FlowReader:
    """For a problem that has its floor, carriers and years. `index` is by the machines' names."""

    def __init__(self, problem: ProblemData, index: Mapping[str, int]) -> None:
        self._floor = problem.floor
        self._index = index
        self._carried = {
            carrier.name: (carrier, Tariff.of(carrier, problem.years))
            for carrier in problem.carriers
        }
        self._usual = next(iter(self._carried.values()), (None, Tariff.of(None, problem.years)))

    def periods(self, value: Value) -> tuple[Period, ...]:
        periods: dict[str, Period] = {}
        for number, item in enumerate(value.items(_limits.PERIODS), start=1):
            keys = item.table(("flows",), ("name",))
            label = keys.get("name", Value(number, item.source))
            name = str(label.raw) if type(label.raw) is int else label.name()
            if composed(name) in periods:
                item.fail(f"another period is named {shown(name)} too.")
            flows = self.flows(keys["flows"])
            if not flows:
                item.labelled(name).fail("has no flows. For an idle period, give one of amount 0.")
            periods[composed(name)] = Period(name, flows)
        if not periods:
            value.fail("must list at least one period.")
        return tuple(periods.values())

    def flows(self, value: Value) -> tuple[Flow, ...]:
        if isinstance(value.raw, np.ndarray):
            return self._from_matrix(value)
        return tuple(
            self._plain(raw) or self._flow(value.item(number, raw))
            for number, raw in enumerate(value.raw_items())
        )

    def _plain(self, raw: Any) -> Flow | None:
        """A short way for the usual record, of which a chart has very many. None for any other."""
        if type(raw) is not dict or len(raw) != 3:
            return None
        index = self._index
        sender, receiver, amount = raw.get("from", ""), raw.get("to", ""), raw.get("amount", 0)
        has_types = type(sender) is str is type(receiver) and type(amount) in (float, int)
        if has_types and sender in index and receiver in index and 1e-9 < amount < 1e15:
            return Flow(index[sender], index[receiver], float(amount), 1.0, None, *self._usual)
        return None

    def _flow(self, value: Value) -> Flow:
        keys = value.table(("from", "to", "amount"), ("weight", "path_width", "carrier"))
        index = self._index
        sender, receiver = (index[keys[end].known("machine", index)] for end in ("from", "to"))
        weight = keys["weight"].number() if "weight" in keys else 1.0
        carried = self._usual
        if "carrier" in keys:
            carried = self._carried[keys["carrier"].known("carrier", self._carried)]
        width = None
        if "path_width" in keys:
            if self._carried:
                keys["path_width"].fail(NO_WIDTH_BESIDE_CARRIERS)
            width = read_path_width(keys["path_width"], self._floor)
        return Flow(sender, receiver, keys["amount"].number(), weight, width, *carried)

    def _from_matrix(self, value: Value) -> tuple[Flow, ...]:
        matrix, count = np.asarray(value.raw), len(self._index)
        if matrix.shape != (count, count) or matrix.dtype.kind not in "iuf":
            value.fail(
                f"must be a {count} × {count} matrix of numbers, a row and a column for each "
                f"machine, but has shape {matrix.shape} and type {matrix.dtype}."
            )

        def amount(i: int, j: int) -> float:
            return Value(matrix[i, j].item(), value.source, f"flows[{i}, {j}]").number()

        cells = np.argwhere(matrix != 0).tolist()
        return tuple(Flow(i, j, amount(i, j), 1.0, None, *self._usual) for i, j in cells)

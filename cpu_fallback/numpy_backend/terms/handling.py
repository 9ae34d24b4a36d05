"""Handling by straight distances."""

from cpu_fallback.numpy_backend.terms.objective import Term
from cpu_fallback.numpy_backend.working.attempt import Attempt
from cpu_fallback.numpy_backend.working.layout import WorkingLayout
from cpu_fallback.numpy_backend.working.shop import Place


def handling_rise(layout: WorkingLayout, machine: int, to: Place) -> int:
    """Were a machine's ports taken to a place."""
    old_ports, new_ports = layout.ports[machine], layout.shop.ports(to)
    rise = 0
    for partner, port, partner_port, weights in layout.shop.straight[machine]:
        x, y = layout.ports[partner][partner_port]
        (old_x, old_y), (new_x, new_y) = old_ports[port], new_ports[port]
        further = abs(new_x - x) + abs(new_y - y) - abs(old_x - x) - abs(old_y - y)
        rise += weights[layout.period] * further
    return rise


class Handling(Term):
    def guess(self, layout: WorkingLayout, machine: int, to: Place) -> int:
        return handling_rise(layout, machine, to)

    def placed(self, layout: WorkingLayout, attempt: Attempt, machine: int) -> None:
        attempt.rise += handling_rise(layout, machine, layout.places[machine])

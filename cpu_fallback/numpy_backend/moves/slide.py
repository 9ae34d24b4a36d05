"""Moves along x or y that take a run of machines with them."""

from cpu_fallback.numpy_backend.moves.shove import Shove, Shoving, further_on
from cpu_fallback.numpy_backend.working.attempt import Attempt
from cpu_fallback.numpy_backend.working.boxes import X, span_along, with_span
from cpu_fallback.numpy_backend.working.layout import WorkingLayout
from gpu_aco._tuning import TUNING


def slide(layout: WorkingLayout, attempt: Attempt) -> bool:
    """A machine leaps ahead, and the run of machines that it passes slides back to make room."""
    leaper = attempt.choose_machine(layout)
    row_axis = layout.row_axes.get(leaper)
    axis = attempt.choose_axis(row_axis)
    direction = attempt.draw.direction()
    longest = attempt.moves.slide_x if axis == X else attempt.moves.slide_y
    reach = attempt.draw.reach(attempt.moves.row_reach if axis == row_axis else longest)

    extent = layout.extent(leaper)
    low, high = span_along(axis, extent)
    start, end = (high, high + reach) if direction > 0 else (low - reach, low)
    passed = layout.touching(with_span(extent, axis, start, end))
    spans = (span_along(axis, layout.extent(other)) for other in passed)
    jumps = (theirs.high - high if direction > 0 else low - theirs.low for theirs in spans)
    jump = max(jumps, default=reach)

    for machine in (leaper, *passed):
        cells = jump if machine == leaper else low - high
        place = further_on(layout, machine, axis, direction * cells)
        if place is None:
            return False
        layout.move(machine, place)
    return True


def push(shoving: Shoving, attempt: Attempt) -> bool:
    """A machine moves a little, and pushes along all that is in its way."""
    machine = attempt.choose_machine(shoving.layout)
    axis = attempt.choose_axis(shoving.layout.row_axes.get(machine))
    cells = attempt.draw.reach(attempt.moves.push_reach)
    shoving.spare *= TUNING.kernels.push_length
    if attempt.random.below(TUNING.kernels.closing_one_in) == 0:
        shoving.way = 0
    shoving.add(Shove(machine, axis, attempt.draw.direction(), cells))
    return True

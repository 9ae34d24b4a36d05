"""Saying why a search ended without a legal layout."""

from collections.abc import Sequence

from gpu_aco._errors import InfeasibleError
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.frontage import Frontage
from gpu_aco._tensors.tensors import Records
from gpu_aco._text import listing


def check_frontage(compiled: Compiled) -> None:
    """Refuse machines that cannot all face an aisle, if no carrier reaches to a second row."""
    tensors = compiled.tensors
    if not tensors.aisles:
        return
    frontage = Frontage.of(tensors, tensors.aisles)
    reach = max(carrier.reach for carrier in compiled.problem.aisle_carriers)
    is_one_row = reach < frontage.shallowest * compiled.grid.cell / tensors.resolution
    if is_one_row and frontage.needed > frontage.available + frontage.overhang:
        problem = compiled.problem
        source = problem.source or problem.name
        raise InfeasibleError(f"{source}: there is no legal layout.{_about_aisles(compiled)}", [])


def no_room(compiled: Compiled, left_out: Sequence[int]) -> InfeasibleError:
    problem = compiled.problem
    names = compiled.names(left_out)
    return InfeasibleError(
        f"{problem.source or problem.name}: no legal layout was found. In the best attempt, "
        f"{listing(names)} failed to fit. Try a longer search, a cell finer than "
        f"{compiled.grid.cell:g}, or looser zones, clearances and separations."
        f"{_about_aisles(compiled)}",
        names,
    )


def no_paths(compiled: Compiled, closest: Records) -> InfeasibleError:
    """`closest` is the layout that cuts off fewest."""
    problem = compiled.problem
    names = compiled.names(compiled.tensors.unreached(closest))
    return InfeasibleError(
        f"{problem.source or problem.name}: no layout was found in which every flow has a path. "
        f"In the best attempt, the carrier could not reach {listing(names)}. Try a longer search, "
        "a narrower path_width, more floor, or more moves if max_moves limits them."
        f"{_about_aisles(compiled)}",
        names,
    )


def too_few_moves(compiled: Compiled, layouts: Records) -> InfeasibleError:
    """`layouts` are the ants', all of which move more machines than `max_moves`."""
    problem = compiled.problem
    closest = min(layouts, key=compiled.tensors.moves)
    (moved,) = compiled.tensors.moved(closest)[0].nonzero()
    evicted = (problem.machines[index] for index in compiled.berths)
    names = [machine.name for machine in evicted if machine.at] + compiled.names(moved.tolist())
    return InfeasibleError(
        f"{problem.source or problem.name}: no legal layout was found within max_moves. "
        f"The closest moves {len(names)}: {listing(names)}.",
        names,
    )


def _about_aisles(compiled: Compiled) -> str:
    tensors = compiled.tensors
    if not tensors.aisles:
        return ""
    frontage = Frontage.of(tensors, tensors.aisles)
    unit = f" {compiled.problem.unit}" if compiled.problem.unit else ""
    needed, available = (
        f"{length * compiled.grid.cell / tensors.resolution:,.6g}{unit}"
        for length in (frontage.needed, frontage.available)
    )
    if frontage.needed > frontage.available:
        return (
            f" The machines need {needed} of frontage on the aisles, which have {available}. "
            "Draw more aisles, or load long machines from a short side."
        )
    return (
        " A machine with a flow on the aisles must also face one, within its carrier's reach. "
        f"They need {needed} of frontage, and the aisles have {available}."
    )

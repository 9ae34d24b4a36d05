"""Saying why a search ended without a legal layout."""

from collections.abc import Sequence

from gpu_aco._errors import InfeasibleError
from gpu_aco._tensors.compiler import Compiled
from gpu_aco._tensors.tensors import Records
from gpu_aco._text import listing


def no_room(compiled: Compiled, left_out: Sequence[int]) -> InfeasibleError:
    problem = compiled.problem
    names = compiled.names(left_out)
    return InfeasibleError(
        f"{problem.source or problem.name}: no legal layout was found. In the best attempt, "
        f"{listing(names)} failed to fit. Try a longer search, a cell finer than "
        f"{compiled.grid.cell:g}, or looser zones, clearances and separations.",
        names,
    )


def no_paths(compiled: Compiled, closest: Records) -> InfeasibleError:
    """`closest` is the layout that cuts off fewest."""
    problem = compiled.problem
    names = compiled.names(sorted(set(compiled.tensors.cut_off(closest))))
    return InfeasibleError(
        f"{problem.source or problem.name}: no layout was found in which every flow has a path. "
        f"In the best attempt, the carrier could not reach {listing(names)}. Try a longer search, "
        "a narrower path_width, more floor, or more moves if max_moves limits them.",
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

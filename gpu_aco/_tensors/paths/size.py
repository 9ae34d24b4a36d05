"""How large an evaluation may be. On a GPU, one cannot be split between launches."""

import math

from gpu_aco._model.paths.lines import Points

SOURCES_AT_ONCE = 32  # as in kernels/shared/team_cuda.cuh

# Tracks cross at a third of the points of a full hall, and some 200 times a machine in an airy one.
_CROSSING_SHARE = 0.33
_CROSSINGS_A_MACHINE = 220
MOST_NODE_VISITS = 260_000  # by the model of a GPU, these take 0.4 s


def usual_nodes(is_open: Points, machines: int) -> int:
    """About how many the graph of tracks has, given where the empty floor is open."""
    return max(1, min(round(_CROSSING_SHARE * is_open.sum()), _CROSSINGS_A_MACHINE * machines))


def node_visits(nodes: int, sources: int) -> int:
    """Of one sweep in all batches of sources."""
    return nodes * math.ceil(sources / SOURCES_AT_ONCE)


def most_sources(nodes: int) -> int:
    return SOURCES_AT_ONCE * max(1, MOST_NODE_VISITS // nodes)

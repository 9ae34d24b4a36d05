// The kernels, in dependency order. A team header comes before this file, and entry points after.
// NVRTC gets no headers: _backends/source.py splices these files in.

#include "colony.cuh"
#include "arithmetic.cuh"
#include "choice.cuh"
#include "ant.cuh"
#include "occupancy.cuh"
#include "order.cuh"
#include "score.cuh"
#include "location.cuh"
#include "construct.cuh"
#include "averages.cuh"
#include "pheromone.cuh"
#include "draft.cuh"
#include "swap.cuh"
#include "slide.cuh"
#include "window.cuh"
#include "rebuild.cuh"
#include "refine.cuh"
#include "shortcuts.cuh"
#include "horizon.cuh"

// Each is a function of (colony, task, scratch) that one team runs. Tasks are independent.
#define KERNELS(KERNEL) \
    KERNEL(average_trails) KERNEL(construct) KERNEL(keep_best) KERNEL(update_trails) \
    KERNEL(write_scores) KERNEL(refine) KERNEL(refine_grid) KERNEL(refine_row) \
    KERNEL(refine_plan) KERNEL(select_ants)

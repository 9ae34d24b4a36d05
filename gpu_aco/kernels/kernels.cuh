// The kernels, in dependency order. A team header comes before this file, and entry points after.
// NVRTC gets no headers: _backends/source.py splices these files in.

#include "shared/basics.cuh"
#include "shared/roles.cuh"
#include "shared/arithmetic.cuh"
#include "shared/random.cuh"
#include "shared/geometry.cuh"
#include "shared/shapes.cuh"
#include "shared/bitmaps.cuh"
#include "shared/averages.cuh"
#include "shared/pheromone.cuh"

#include "paths/evaluation.cuh"
#include "paths/fill.cuh"
#include "paths/reach.cuh"
#include "paths/tracks.cuh"
#include "paths/detours.cuh"
#include "paths/cost.cuh"

#include "classic/handling.cuh"
#include "classic/ant.cuh"
#include "classic/choice.cuh"
#include "classic/occupancy.cuh"
#include "classic/order.cuh"
#include "classic/score.cuh"
#include "classic/location.cuh"
#include "classic/construct.cuh"
#include "classic/with_paths.cuh"

#include "refine/boxes.cuh"
#include "refine/draft.cuh"
#include "refine/charges.cuh"
#include "refine/rules.cuh"
#include "refine/regions.cuh"
#include "refine/crew.cuh"
#include "refine/attempt.cuh"
#include "refine/tracker.cuh"
#include "refine/shove.cuh"
#include "refine/swap.cuh"
#include "refine/slide.cuh"
#include "refine/leap.cuh"
#include "refine/follow.cuh"
#include "refine/pulls.cuh"
#include "refine/window.cuh"
#include "refine/refill.cuh"
#include "refine/rebuild.cuh"
#include "refine/anneal.cuh"
#include "refine/with_paths.cuh"
#include "refine/selection.cuh"
#include "refine/sketch.cuh"
#include "refine/shortcuts.cuh"
#include "refine/plan.cuh"
#include "refine/periods.cuh"

// Every function that is marked KERNEL or CREW_KERNEL.
#define KERNELS(EACH)                                                                        \
    EACH(average_trails) EACH(keep_best) EACH(update_trails) EACH(construct)                 \
    EACH(write_scores) EACH(refine) EACH(refine_grid) EACH(refine_row) EACH(refine_plan)     \
    EACH(select_ants) EACH(construct_with_paths) EACH(refine_with_paths) EACH(join_regions)  \
    EACH(lay_trails) EACH(anneal_sketch)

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
#include "paths/shadows.cuh"
#include "paths/fill.cuh"
#include "paths/reach.cuh"
#include "paths/tracks.cuh"
#include "paths/detours.cuh"
#include "paths/cost.cuh"

#include "aisles/stops.cuh"
#include "aisles/approaches.cuh"
#include "aisles/cost.cuh"

#include "classic/handling.cuh"
#include "classic/ant.cuh"
#include "classic/choice.cuh"
#include "classic/occupancy.cuh"
#include "classic/order.cuh"
#include "classic/score.cuh"
#include "classic/location.cuh"
#include "classic/construct.cuh"
#include "classic/with_paths.cuh"

#include "working/boxes.cuh"
#include "working/layout.cuh"
#include "working/rules.cuh"
#include "working/regions.cuh"
#include "working/crew.cuh"
#include "working/attempt.cuh"

#include "terms/objective.cuh"
#include "terms/handling.cuh"
#include "terms/prices.cuh"
#include "terms/periods.cuh"
#include "terms/hauling.cuh"
#include "terms/detours.cuh"

#include "moves/shove.cuh"
#include "moves/swap.cuh"
#include "moves/slide.cuh"
#include "moves/leap.cuh"
#include "moves/relocate.cuh"
#include "moves/follow.cuh"
#include "moves/pulls.cuh"
#include "moves/candidates.cuh"
#include "moves/window.cuh"
#include "moves/refill.cuh"
#include "moves/rebuild.cuh"
#include "moves/rows.cuh"
#include "moves/exchange.cuh"
#include "moves/make.cuh"

#include "refine/tracker.cuh"
#include "refine/tally.cuh"
#include "refine/chain.cuh"
#include "refine/anneal.cuh"
#include "refine/shortcuts.cuh"
#include "refine/selection.cuh"
#include "refine/sketch.cuh"

// Every function that is marked KERNEL or CREW_KERNEL.
#define KERNELS(EACH)                                                                           \
    EACH(average_trails) EACH(keep_best) EACH(update_trails) EACH(write_scores) EACH(construct) \
    EACH(construct_with_paths) EACH(refine) EACH(refine_plan) EACH(refine_with_paths)           \
    EACH(refine_plan_with_paths) EACH(refine_grid) EACH(refine_row) EACH(select_ants)           \
    EACH(join_regions) EACH(lay_trails) EACH(anneal_sketch) EACH(refine_on_aisles)

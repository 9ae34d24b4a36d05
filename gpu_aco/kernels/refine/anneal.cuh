// One ant anneals its layout, its plan, or one region. There is a kernel for each usual set of
// terms, so that a problem compiles and pays for only its own. Those with paths have every term.

// The tasks are each ant's regions.
template <class Objective>
DEVICE void anneal(int task, WorkingLayout layout, const Objective& objective,
                   const Conditions& conditions, u64 seed, const Steps& steps, Ants& ants,
                   Tallies& tallies) {
    const Shop& shop = layout.shop;
    int regions = Objective::SPLITS_BY_REGION ? conditions.moves.regions : 1;
    int ant = task / regions, index = task % regions;
    u64 key = ant_key(seed, steps.iteration, ant);
    CostTracker tracker = {shop, layout.at, layout.scratch, ants, ant, crew_member() == 0};
    const Place* stored = tracker.stored_layout();
    Place* latest = ants.latest + (regions == 1 ? 0 : (i64)ant * shop.count);
    Region region = region_of(shop, conditions.tuning, stored, regions, index, key);
    FOR(period, 0, shop.periods) {
        const Place* began = stored + period * shop.count;
        layout.begin(period);
        load_region(layout, region, began, regions == 1 || steps.first == 0 ? began : latest);
    }
    // They are so already. Saying it spares a GPU the registers.
    if (!Objective::SPLITS_BY_REGION) layout.movable = layout.listed = shop.movable;
    if (!layout.movable) return;

    objective.open(layout);
    Tally& tally = Tally::begun(layout.at, layout.scratch);
    u64 own_key = regions == 1 ? key : mix(key + index);
    Chain<Objective> chain = {layout, objective, conditions, tracker, tally, own_key};
    if (steps.first == 0) chain.offer();  // rough moves leave no finds
    anneal_together(chain, steps, layout.at, layout.scratch);
    if (!tracker.writes) return;

    tally.count_tried<Objective::HAS_ROWS>(layout, conditions.moves, conditions.heat, own_key,
                                           steps);
    tally.add_to(tallies, task);
    tracker.cost += objective.close(layout, conditions.heat);
    if (regions == 1) tracker.finish();
    else store_region(layout, latest);
}

CREW_KERNEL void refine(int task, u8* scratch, const Shop& shop, const Coefficients& coefficients,
                        const Moves& moves, const Heat& heat, const Tuning& tuning,
                        const LayoutTrails& trails, const Steps& steps,
                        const LayoutScratch& offsets, Ants& ants, Tallies& tallies) {
    anneal(task, {shop, offsets, scratch}, sum_of(Handling{}, TodaysPrices{}),
           {moves, heat, tuning, trails}, coefficients.seed, steps, ants, tallies);
}

CREW_KERNEL void refine_plan(int task, u8* scratch, const Shop& shop,
                             const Coefficients& coefficients, const Moves& moves, const Heat& heat,
                             const Tuning& tuning, const LayoutTrails& trails, const Steps& steps,
                             const LayoutScratch& offsets, Ants& ants, Tallies& tallies) {
    anneal(task, {shop, offsets, scratch}, sum_of(Handling{}, PlanPrices{}),
           {moves, heat, tuning, trails}, coefficients.seed, steps, ants, tallies);
}

CREW_KERNEL void refine_on_aisles(int task, u8* scratch, const Shop& shop, const Aisles& aisles,
                                  const Coefficients& coefficients, const Moves& moves,
                                  const Heat& heat, const Tuning& tuning,
                                  const LayoutTrails& trails, const Steps& steps,
                                  const LayoutScratch& offsets, Ants& ants, Tallies& tallies) {
    Hauling hauling = {{}, aisles};
    anneal(task, {shop, offsets, scratch}, sum_of(Handling{}, TodaysPrices{}, hauling),
           {moves, heat, tuning, trails}, coefficients.seed, steps, ants, tallies);
}

CREW_KERNEL void refine_with_paths(int task, u8* scratch, const Shop& shop, const Paths& paths,
                                   const Aisles& aisles, const Coefficients& coefficients,
                                   const Moves& moves, const Heat& heat, const Tuning& tuning,
                                   const LayoutTrails& trails, const Steps& steps,
                                   const LayoutScratch& offsets, const PathScratch& path_offsets,
                                   Ants& ants, Tallies& tallies) {
    Hauling hauling = {{}, aisles};
    Detours detours = {{}, {{shop, paths, path_offsets, scratch}}};
    anneal(task, {shop, offsets, scratch}, sum_of(Handling{}, TodaysPrices{}, hauling, detours),
           {moves, heat, tuning, trails}, coefficients.seed, steps, ants, tallies);
}

CREW_KERNEL void refine_plan_with_paths(int task, u8* scratch, const Shop& shop, const Paths& paths,
                                        const Aisles& aisles, const Coefficients& coefficients,
                                        const Moves& moves, const Heat& heat, const Tuning& tuning,
                                        const LayoutTrails& trails, const Steps& steps,
                                        const LayoutScratch& offsets,
                                        const PathScratch& path_offsets, Ants& ants,
                                        Tallies& tallies) {
    Hauling hauling = {{}, aisles};
    Detours detours = {{}, {{shop, paths, path_offsets, scratch}}};
    anneal(task, {shop, offsets, scratch}, sum_of(Handling{}, PlanPrices{}, hauling, detours),
           {moves, heat, tuning, trails}, coefficients.seed, steps, ants, tallies);
}

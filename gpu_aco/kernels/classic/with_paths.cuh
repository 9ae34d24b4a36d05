// Building a layout in which every machine that stands can be reached.

// Forgets the cells that were kept clear.
DEVICE void restamp(const Ant& ant) {
    FOR_LANES(i, 0, floor_frame(ant.shop).size()) ant.off_limits()[BODY][i] = 0;
    FOR(machine, 0, ant.shop.movable)
        if (is_placed(ant.places()[machine])) occupy(ant, ant.places()[machine]);
}

// Rules a place out: for a home, as such; otherwise by keeping its middle cell clear of machines.
DEVICE void rule_out(const Ant& ant, int machine, Place place) {
    Box body = body_of(ant.shop, place);
    Cell middle = {(body.x0 + body.x1) / 2, (body.y0 + body.y1) / 2};
    if (!is_home(ant.shop, place))
        stamp(floor_frame(ant.shop), ant.off_limits()[BODY], box_of(middle));
    else if (leader())
        ant.home_free()[machine] = 0;
}

struct KeepingPaths {
    PathEvaluator evaluator;
    const Aisles& aisles;
    int most_fresh_starts;  // of one machine, with no cell kept clear

    // The place that the ant likes best among those that cut nothing more off, and leave every
    // approach clear. If there is none, any place, for which the layout will be fined.
    DEVICE Place choose(const Ant& ant, int machine, StepRandom random, int& cut_off) const {
        ROLLED for (int fresh_starts = 0;;) {
            Place place = choose_location(ant, machine, random);
            if (!is_placed(place)) {
                if (fresh_starts++ == most_fresh_starts) return place;
                restamp(ant);
                continue;
            }
            int tolerated = fresh_starts == most_fresh_starts ? ANY_NUMBER : cut_off;
            if (leader()) ant.places()[machine] = place;
            SYNC();
            bool blocks = blocks_or_is_blocked(ant.shop, aisles, ant.places(), machine);
            int found = evaluator.cost(ant.places(), 0, tolerated, false).cut_off;
            SYNC();
            if (leader()) ant.places()[machine] = nowhere();
            if (found <= tolerated && (!blocks || tolerated == ANY_NUMBER)) {
                cut_off = found;
                return place;
            }
            rule_out(ant, machine, place);
        }
    }

    DEVICE i64 final_cost(const Ant& ant, i64) const {
        PathCost of_paths = evaluator.cost(ant.places(), 0, ANY_NUMBER, true);
        return cost_of(ant.shop, aisles, ant.places()) + of_paths.total(evaluator.paths);
    }
};

KERNEL void construct_with_paths(int index, u8* scratch, const Shop& shop, const Paths& paths,
                                 const Aisles& aisles, const Coefficients& coefficients,
                                 const Tuning& tuning, const TrailTerms& terms, const Steps& steps,
                                 const AntScratch& offsets, const PathScratch& path_offsets,
                                 Ants& ants) {
    Ant ant = {shop, coefficients, terms, offsets, scratch};
    PathEvaluator evaluator = {{shop, paths, path_offsets, scratch}};
    forget_shadows(evaluator);
    build_layout(ant, index, steps, KeepingPaths{evaluator, aisles, tuning.fresh_starts}, ants);
}

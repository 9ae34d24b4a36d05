// One ant builds one layout.

DEVICE void start_layout(const Ant& ant) {
    const Shop& shop = ant.shop;
    FOR_LANES(machine, 0, shop.count)
        ant.places()[machine] = machine < shop.movable ? nowhere() : home_of(shop, machine);
    FOR_LANES(machine, 0, shop.movable) {
        ant.unplaced()[machine] = 0.0f;
        ant.pulls()[machine] = shop.fixed_pulls[machine];
        ant.pull_terms()[machine] = pull_term(ant.coefficients, shop.fixed_pulls[machine]);
        if (shop.has_homes) ant.home_free()[machine] = shop.machines[machine].can_stay;
    }
    FOR_LANES(padding, shop.movable, shop.movable_pitch)
        ant.unplaced()[padding] = ant.pull_terms()[padding] = NO_SCORE;
    FOR(envelope, 0, shop.envelopes)
        FOR_LANES(i, 0, floor_frame(shop).size()) ant.off_limits()[envelope][i] = 0;
    SYNC();
}

// Adds a placed machine's flows to Hord (5.1), and returns its handling with those already placed.
DEVICE i64 connect(const Ant& ant, int machine, Place place) {
    const Shop& shop = ant.shop;
    int first = shop.machines[machine].first_link, end = shop.machines[machine].end_link;
    i64 cost = 0;
    FOR_LANES(k, first, end) {
        Link link = shop.links[k];
        Place other = ant.places()[link.partner];
        if (is_placed(other)) {
            Cell ours = port_of(shop, place, link.port);
            cost += shop.link_weights[k] * manhattan(ours, port_of(shop, other, link.partner_port));
        } else if (k == first || shop.links[k - 1].partner != link.partner) {
            // A partner's links are in a row, and the first one's lane adds them all.
            i64 pull = ant.pulls()[link.partner];
            ROLLED for (int j = k; j < end && shop.links[j].partner == link.partner; ++j)
                pull += shop.link_weights[j];
            ant.pulls()[link.partner] = pull;
            ant.pull_terms()[link.partner] = pull_term(ant.coefficients, pull);
        }
    }
    return team_sum(cost);
}

// Stands a machine in the layout, and returns the cost that this adds.
DEVICE i64 place_machine(const Ant& ant, int machine, Place place, int last_machine) {
    const Shop& shop = ant.shop;
    i64 cost = connect(ant, machine, place);
    occupy(ant, place);
    if (shop.has_homes) {
        FOR_LANES(other, 0, shop.movable) {
            if (!ant.home_free()[other]) continue;
            if (other == machine || displaces(shop, machine, place, other))
                ant.home_free()[other] = 0;
        }
    }
    if (leader()) {
        ant.places()[machine] = place;
        ant.unplaced()[machine] = ant.pull_terms()[machine] = NO_SCORE;
        if (last_machine >= 0) ant.places()[last_machine].next = machine;
    }
    SYNC();
    return is_home(shop, place) ? cost : cost + shop.move_costs[machine];
}

// How an ant builds where flows need no paths. classic/with_paths.cuh has the other way.
struct GoingStraight {
    DEVICE Place choose(const Ant& ant, int machine, StepRandom random, int&) const {
        return choose_location(ant, machine, random);
    }
    DEVICE i64 final_cost(const Ant&, i64 straight_cost) const { return straight_cost; }
};

// Some steps of one ant. Between launches the scratch holds all its state.
template <class Way>
DEVICE void build_layout(const Ant& ant, int index, const Steps& steps, Way way, Ants& ants) {
    const Shop& shop = ant.shop;
    if (steps.first == 0) start_layout(ant);
    Progress progress = steps.first == 0 ? Progress{shop.base_cost, -1, 0} : ant.progress();
    u64 key = ant_key(ant.coefficients.seed, steps.iteration, index);

    ROLLED for (int step = steps.first; step < steps.end && progress.cost != INFEASIBLE; ++step) {
        StepRandom random = {key, step};
        int machine = step == 0 ? first_machine(shop, steps.iteration, ants.count, index)
                                : next_machine(ant, progress.last_machine, random);
        Place place = way.choose(ant, machine, random, progress.cut_off);
        if (is_placed(place)) {
            progress.cost += place_machine(ant, machine, place, progress.last_machine);
            progress.last_machine = machine;
        } else {
            progress.cost = INFEASIBLE;
        }
    }

    if (steps.end < shop.movable) {
        SYNC();
        if (leader()) ant.progress() = progress;
        return;
    }
    if (progress.cost != INFEASIBLE) progress.cost = way.final_cost(ant, progress.cost);
    if (leader()) ants.costs[index] = progress.cost;
    FOR_LANES(machine, 0, shop.count)
        ants.layouts[(i64)index * shop.count + machine] = ant.places()[machine];
}

KERNEL void construct(int index, u8* scratch, const Shop& shop, const Coefficients& coefficients,
                      const TrailTerms& terms, const Steps& steps, const AntScratch& offsets,
                      Ants& ants) {
    Ant ant = {shop, coefficients, terms, offsets, scratch};
    build_layout(ant, index, steps, GoingStraight{}, ants);
}

// Writes out one machine's scores in a partial layout, so that they can be held against 5.4.
KERNEL void write_scores(int machine, u8* scratch, const Shop& shop,
                         const Coefficients& coefficients, const TrailTerms& terms,
                         const AntScratch& offsets, Probe& probe) {
    Ant ant = {shop, coefficients, terms, offsets, scratch};
    start_layout(ant);
    FOR(other, 0, shop.movable)
        if (is_placed(probe.layout[other])) place_machine(ant, other, probe.layout[other], -1);
    Scoring scoring = prepare_scoring(ant, machine);
    float* row = &probe.scores[0];
    FOR(turn, 0, scoring.turns) {
        ROLLED for (int y = 0; y < shop.height; ++y, row += shop.x_pitch) {
            FOR_PACKS(x, shop.x_pitch) store(row + x, splat(NO_SCORE));
            floor_row(ant, scoring, turn, y).each([&](int x, Floats scores) {
                store(row + x, scores);
                return false;
            });
        }
    }
    if (leader()) *row = scoring.home;
}

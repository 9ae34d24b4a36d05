// One ant builds one layout.

DEVICE void start_layout(const Ant& ant) {
    const Colony& c = ant.c;
    FOR_LANES(m, 0, c.count)
        ant.places()[m] = m < c.movable ? Place{-1, -1, -1, -1} : home_of(c, m);
    FOR_LANES(m, 0, c.order_pitch) {
        bool real = m < c.movable;
        ant.open()[m] = real ? 0.0f : NO_SCORE;
        ant.pull_terms()[m] = real ? pull_term(c, c.fixed_pulls[m]) : NO_SCORE;
        if (real) ant.pulls()[m] = c.fixed_pulls[m];
        if (real && c.has_homes) ant.home_free()[m] = c.machines[m].can_stay;
    }
    FOR_LANES(i, 0, c.words * c.height) {
        ant.claimed()[i] = 0;
        if (c.has_clearances) ant.bodies()[i] = 0;
    }
    SYNC();
}

// Adds a placed machine's flows to Hord (5.1), and returns its handling with those already placed.
DEVICE i64 connect(const Ant& ant, int machine, Place place) {
    const Colony& c = ant.c;
    int first = c.machines[machine].first_link, end = c.machines[machine].end_link;
    i64 cost = 0;
    FOR_LANES(k, first, end) {
        Link link = c.links[k];
        Place other = ant.places()[link.partner];
        if (other.plane >= 0) {
            int dx = distance(port_x(c, place, link.sends), port_x(c, other, !link.sends));
            int dy = distance(port_y(c, place, link.sends), port_y(c, other, !link.sends));
            cost += c.link_weights[k] * (dx + dy);
        } else if (k == first || c.links[k - 1].partner != link.partner) {
            // A partner has one link, or two in a row; the first one's lane adds both.
            i64 pull = ant.pulls()[link.partner] + c.link_weights[k];
            if (k + 1 < end && c.links[k + 1].partner == link.partner)
                pull += c.link_weights[k + 1];
            ant.pulls()[link.partner] = pull;
            ant.pull_terms()[link.partner] = pull_term(c, pull);
        }
    }
    return team_sum(cost);
}

// Stands a machine in the layout, and returns the cost that this adds.
DEVICE i64 place_machine(const Ant& ant, int machine, Place place, int last) {
    const Colony& c = ant.c;
    i64 cost = connect(ant, machine, place);
    occupy(ant, place);
    if (c.has_homes)
        FOR_LANES(m, 0, c.movable)
            if (ant.home_free()[m] && (m == machine || displaces(c, machine, place, m)))
                ant.home_free()[m] = 0;
    if (leader()) {
        ant.places()[machine] = place;
        ant.open()[machine] = ant.pull_terms()[machine] = NO_SCORE;
        if (last >= 0) ant.places()[last].next = machine;
    }
    SYNC();
    return place.plane < c.count ? cost : cost + c.move_costs[machine];
}

// Steps first_step to end_step of one ant. Between launches the scratch holds all its state.
DEVICE void construct(const Colony& c, int index, u8* scratch) {
    Ant ant = {c, scratch};
    if (c.first_step == 0) start_layout(ant);
    Tally tally = c.first_step == 0 ? Tally{c.base_cost, -1} : ant.tally();
    u64 key = ant_key(c, index);

    ROLLED for (int step = c.first_step; step < c.end_step && tally.cost != INFEASIBLE; ++step) {
        int machine = step ? next_machine(ant, tally.last, key, step) : first_machine(c, index);
        Place place = choose_location(ant, machine, key, step);
        if (place.plane < 0) tally.cost = INFEASIBLE;
        else tally = {tally.cost + place_machine(ant, machine, place, tally.last), machine};
    }

    if (c.end_step < c.movable) {
        SYNC();
        if (leader()) ant.tally() = tally;
        return;
    }
    if (leader()) c.costs[index] = tally.cost;
    FOR_LANES(m, 0, c.count)
        c.layouts[(i64)index * c.count + m] = ant.places()[m];
}

// Writes out one machine's scores in the partial layout `probe`, for tests and heat maps.
DEVICE void write_scores(const Colony& c, int machine, u8* scratch) {
    Ant ant = {c, scratch};
    start_layout(ant);
    FOR(m, 0, c.movable)
        if (c.probe[m].plane >= 0) place_machine(ant, m, c.probe[m], -1);
    Scoring s = prepare_scoring(ant, machine);
    float* out = c.scores;
    FOR(o, 0, s.orientations) {
        ROLLED for (int y = 0; y < c.height; ++y, out += c.x_pitch) {
            FOR_PACKS(x, c.x_pitch) store(out + x, splat(NO_SCORE));
            floor_row(ant, s, o, y).each([&](int x, Floats scores) {
                store(out + x, scores);
                return false;
            });
        }
    }
    if (leader()) *out = s.home;
}

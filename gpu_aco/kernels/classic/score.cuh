// Scoring locations: 5.4, and log2 of the value in 5.5.

// What scoring one machine needs, beyond the arrays that prepare_scoring fills.
struct Scoring {
    int machine, turns;
    Partners partners;
    int displaceable_count;
    float home;  // the score of staying
};

// The unplaced machines that could yet stay at home, and would pay for not doing so.
DEVICE int gather_displaceable(const Ant& ant, int machine) {
    const Shop& shop = ant.shop;
    int below = 0, above = 0;  // how far the machine reaches, whichever way it turns
    FOR(turn, 0, shop.machines[machine].turns) {
        Box extent = shop.orientations[orientation_of(shop, machine, turn)].extent;
        below = greater(below, -extent.y0);
        above = greater(above, extent.y1);
    }
    int count = 0;
    ROLLED for (int first = 0; first < shop.movable; first += LANES) {
        int other = first + lane();
        bool counts = other < shop.movable && other != machine && ant.home_free()[other] &&
                      shop.move_costs[other];
        int slot = team_append(counts, count);
        if (!counts) continue;
        Box home = extent_of(shop, home_of(shop, other));
        int gap = shop.gaps[machine * shop.movable + other];
        ant.displaceable()[slot] = other;
        ant.displacing_lows()[slot] = home.y0 - gap - above;
        ant.displacing_highs()[slot] = home.y1 + gap + below;
    }
    return count;
}

template <class Real> DEVICE Real score_of(float heuristic_weight, Real trail_term, Real cost) {
    return trail_term - heuristic_weight * log2_of(cost);
}

DEVICE float home_score(const Ant& ant, const Scoring& scoring) {
    const Shop& shop = ant.shop;
    int machine = scoring.machine;
    Place home = home_of(shop, machine);
    i64 displaced = 0;
    FOR_LANES(k, 0, scoring.displaceable_count) {
        int other = ant.displaceable()[k];
        if (displaces(shop, machine, home, other)) displaced += shop.move_costs[other];
    }
    float along_x = handling_along<X>(shop, scoring.partners, home.orientation, (float)home.x);
    float along_y = handling_along<Y>(shop, scoring.partners, home.orientation, (float)home.y);
    float cost = (along_x + (along_y + shop.cost_offset)) + (float)team_sum(displaced);
    return score_of(ant.coefficients.heuristic_weight, ant.terms.home[machine], cost);
}

// For a pack of rows, a floor under the column costs of their free locations. Those costs rise on
// both sides of the cheapest column, so the nearest free location on each side settles it.
DEVICE Floats least_free_cost(const Ant& ant, int turn, int y, int cheapest) {
    constexpr int NEAR = 24;  // columns to look at; a float holds this many bits exactly
    constexpr unsigned NEAR_BITS = (1u << NEAR) - 1;
    const Shop& shop = ant.shop;
    const unsigned* free = ant.free(turn);
    auto top_bit = [](Words bits) { return (bits_of(to_float((Ints)bits)) >> 23) - 127; };
    Words left = (shifted(floor_frame(shop), free, y, cheapest - NEAR, 0) & NEAR_BITS) | 1;
    Words right = shifted(floor_frame(shop), free, y, cheapest, 0) | 1 << NEAR;
    Ints low = top_bit(left) + (cheapest - NEAR), high = top_bit(right & -right) + cheapest;
    Floats before = gather(ant.x_costs(turn), low >= 0 ? low : Ints{});
    Floats after = gather(ant.x_costs(turn), high < shop.width ? high : Ints{});
    return lower(low >= 0 ? before : splat(ENDLESS_COST),
                 high < shop.width ? after : splat(ENDLESS_COST));
}

// Fills in an orientation's costs by column, and returns the cheapest column.
DEVICE int cost_columns(const Ant& ant, Partners partners, int orientation, int turn) {
    const Shop& shop = ant.shop;
    Floats least = splat(ENDLESS_COST);
    Floats where = {};
    FOR_PACKS(x, shop.width) {
        Floats columns = to_float(iota() + x);
        Floats costs = handling_along<X>(shop, partners, orientation, columns);
        store(ant.x_costs(turn) + x, costs);
        where = costs < least ? columns : where;
        least = lower(least, costs);
    }
    int cheapest = (int)element(where, lowest_bit(ballot(least == pack_min(least))));
    return lesser(cheapest, shop.width - 1);
}

// Fills in an orientation's costs by column and by row, and for each row a bound on its scores.
DEVICE void prepare_turn(const Ant& ant, const Scoring& scoring, int turn, float constant) {
    const Shop& shop = ant.shop;
    int orientation = orientation_of(shop, scoring.machine, turn);
    find_free(ant, scoring.machine, turn);
    int cheapest = cost_columns(ant, scoring.partners, orientation, turn);
    SYNC();

    FOR_PACKS(y, shop.height) {
        Ints rows = iota() + y;
        Floats costs = handling_along<Y>(shop, scoring.partners, orientation, to_float(rows));
        costs += constant;
        store(ant.y_costs(turn) + y, costs);
        Words any_free = {};
        FOR(word, 0, shop.words) any_free |= load(ant.free(turn) + word * shop.height + y);
        Floats logs = log2_of(least_free_cost(ant, turn, y, cheapest) + costs) - LOG_WOBBLE;
        int table = shop.orientations[orientation].table;
        Floats trail_terms = load(ant.terms.rows + table * shop.y_pitch + y);
        Floats bounds = trail_terms - ant.coefficients.heuristic_weight * logs;
        store(ant.bounds(turn) + y,
              (any_free != 0) & (rows < shop.height) ? bounds : splat(NO_SCORE));
    }
}

DEVICE Scoring prepare_scoring(const Ant& ant, int machine) {
    const Shop& shop = ant.shop;
    Partners partners = gather_partners(shop, ant.places(), machine, ant.partners());
    Scoring scoring = {machine, shop.machines[machine].turns, partners, 0, NO_SCORE};
    if (shop.has_homes) scoring.displaceable_count = gather_displaceable(ant, machine);
    SYNC();
    float constant = shop.cost_offset;
    if (shop.has_homes && ant.home_free()[machine]) {
        scoring.home = home_score(ant, scoring);
        constant += (float)shop.move_costs[machine];
    }
    FOR(turn, 0, scoring.turns)
        prepare_turn(ant, scoring, turn, constant);
    SYNC();
    return scoring;
}

// The x in one row from the first that displaces another machine to the last. Between shapes of one
// piece, all of them do.
DEVICE Span displacing_span(const Shop& shop, int machine, int orientation, int y, int other) {
    Span span = {shop.width, 0};
    auto widen = [&](Box ours, Box theirs) {
        Box bar = corners_that_meet(ours, theirs);
        if (!contains(span_along(Y, bar), y)) return;
        span = {lesser(span.low, bar.x0), greater(span.high, bar.x1)};
    };
    int gap = gap_between(shop, machine, other);
    each_pair_to_keep_apart(shop, at_origin(orientation), home_of(shop, other), gap, widen);
    return {greater(span.low, 0), lesser(span.high, shop.width)};
}

// The move costs of the machines that each location of a row would displace. Lane x % LANES alone
// touches column x, here and when the row is scored.
DEVICE void sum_displaced(const Ant& ant, const Scoring& scoring, int orientation, int y) {
    const Shop& shop = ant.shop;
    i64* sums = ant.displaced();
    FOR_LANES(x, 0, shop.x_pitch) sums[x] = 0;
    FOR_PACKS(k, scoring.displaceable_count) {
        unsigned near = ballot((load(ant.displacing_lows() + k) < y) &
                               (load(ant.displacing_highs() + k) > y) &
                               (iota() + k < scoring.displaceable_count));
        ROLLED for (; near; near &= near - 1) {
            int other = ant.displaceable()[k + lowest_bit(near)];
            Span span = displacing_span(shop, scoring.machine, orientation, y, other);
            i64 price = shop.move_costs[other];
            int x = span.low + ((lane() - span.low) & (LANES - 1));
            if (shop.most_pieces == 1) {
                ROLLED for (; x < span.high; x += LANES) sums[x] += price;
                continue;
            }
            ROLLED for (; x < span.high; x += LANES)
                if (displaces(shop, scoring.machine, {orientation, x, y, -1}, other))
                    sums[x] += price;
        }
    }
    FOR_LANES(x, 0, shop.x_pitch) ant.displaced_costs()[x] = (float)sums[x];
}

// One row of candidates. Packs without a free location are passed over.
struct FloorRow {
    const Ant& ant;
    const unsigned* free;
    const float *trail_terms, *x_costs, *displaced_costs;
    float y_cost;

    template <class Visit> DEVICE void each(Visit visit) const {
        FOR(word, 0, ant.shop.words) {
            ROLLED for (unsigned bits = free[word * ant.shop.height]; bits;) {
                int skip = lowest_bit(bits) & -PACK;
                int x = word * WORD + skip;
                Floats costs = load(x_costs + x) + y_cost;
                if (displaced_costs) costs += load(displaced_costs + x);
                Floats scores =
                    score_of(ant.coefficients.heuristic_weight, load(trail_terms + x), costs);
                if (visit(x, in_bits(bits >> skip) ? scores : splat(NO_SCORE))) return;
                bits &= ~(PACK_BITS << skip);
            }
        }
    }
};

// Valid until the next row is made.
DEVICE FloorRow floor_row(const Ant& ant, const Scoring& scoring, int turn, int y) {
    const Shop& shop = ant.shop;
    int orientation = orientation_of(shop, scoring.machine, turn);
    const float* displaced_costs = nullptr;
    if (scoring.displaceable_count) {
        sum_displaced(ant, scoring, orientation, y);
        displaced_costs = ant.displaced_costs();
    }
    i64 table = shop.orientations[orientation].table;
    const float* terms = ant.terms.floor + (table * shop.height + y) * shop.x_pitch;
    return {ant, ant.free(turn) + y, terms, ant.x_costs(turn), displaced_costs,
            ant.y_costs(turn)[y]};
}

// Scoring locations: 5.4, and log2 of the value in 5.5.

// What scoring one machine needs, beyond the arrays that prepare_scoring fills.
struct Scoring {
    int machine, orientations, partners, threats;
    float home;  // the score of staying
};

DEVICE int gather_partners(const Ant& ant, const Machine& machine) {
    const Colony& c = ant.c;
    int count = 0;
    ROLLED for (int first = machine.first_link; first < machine.end_link; first += LANES) {
        int k = lesser(first + lane(), machine.end_link - 1);
        Link link = c.links[k];
        Place place = ant.places()[link.partner];
        bool placed = first + lane() < machine.end_link && place.plane >= 0;
        int slot = team_append(placed, count);
        if (placed)
            ant.partners()[slot] = {(float)c.link_weights[k], port_x(c, place, !link.sends),
                                    port_y(c, place, !link.sends), link.sends};
    }
    return count;
}

// The unplaced machines that could yet stay at home, and would pay for not doing so.
DEVICE int gather_threats(const Ant& ant, int machine) {
    const Colony& c = ant.c;
    int count = 0, below = 0, above = 0;  // how far the machine reaches, whichever way it turns
    FOR(o, 0, c.machines[machine].planes) {
        const Plane& plane = c.planes[c.machines[machine].first_plane + o];
        below = greater(below, plane.front), above = greater(above, plane.height + plane.back);
    }
    ROLLED for (int first = 0; first < c.movable; first += LANES) {
        int m = first + lane();
        bool threat = m < c.movable && m != machine && ant.home_free()[m] && c.move_costs[m];
        int slot = team_append(threat, count);
        if (!threat) continue;
        int y = c.machines[m].home_y, gap = c.gaps[machine * c.movable + m];
        ant.threats()[slot] = m;
        ant.threat_lows()[slot] = y - c.planes[m].front - gap - above;
        ant.threat_highs()[slot] = y + c.planes[m].height + c.planes[m].back + gap + below;
    }
    return count;
}

// Manhattan distance separates, so handling is a cost by column plus a cost by row.
// These give either, for corners at `lines` (a float or a pack of them).
template <bool ALONG_X, class Real>
DEVICE Real handling(const Ant& ant, const Scoring& s, const Plane& plane, Real lines) {
    Real corners = lines * (float)ant.c.resolution, sum = {};
    FOR(k, 0, s.partners) {
        const Partner& p = ant.partners()[k];
        int target = ALONG_X ? p.x - (p.sends ? plane.out_x : plane.in_x)
                             : p.y - (p.sends ? plane.out_y : plane.in_y);
        sum += p.weight * magnitude(corners - (float)target);
    }
    return sum;
}

template <class Real> DEVICE Real score_of(const Colony& c, Real trail_term, Real cost) {
    return trail_term - c.heuristic_weight * log2_of(cost);
}

DEVICE float home_score(const Ant& ant, const Scoring& s) {
    const Colony& c = ant.c;
    Place home = home_of(c, s.machine);
    i64 displaced = 0;
    FOR_LANES(k, 0, s.threats)
        if (displaces(c, s.machine, home, ant.threats()[k]))
            displaced += c.move_costs[ant.threats()[k]];
    const Plane& plane = c.planes[s.machine];
    float cost = handling<true>(ant, s, plane, (float)home.x) +
                 (handling<false>(ant, s, plane, (float)home.y) + c.cost_offset);
    return score_of(c, c.home_terms[s.machine], cost + (float)team_sum(displaced));
}

// For a pack of rows, a floor under the column costs of their free locations. Those costs rise on
// both sides of the cheapest column, so the nearest free location on each side settles it.
DEVICE Floats least_free_cost(const Ant& ant, int o, int y, int cheapest) {
    constexpr int NEAR = 24;  // columns to look at; a float holds this many bits exactly
    constexpr unsigned WINDOW = (1u << NEAR) - 1;
    const Colony& c = ant.c;
    Frame floor = {c.words, c.height};
    auto top_bit = [](Words bits) { return (bits_of(to_float((Ints)bits)) >> 23) - 127; };
    Words left = (shifted(floor, ant.free(o), y, cheapest - NEAR, 0) & WINDOW) | 1;
    Words right = shifted(floor, ant.free(o), y, cheapest, 0) | 1 << NEAR;
    Ints low = top_bit(left) + (cheapest - NEAR), high = top_bit(right & -right) + cheapest;
    Floats before = gather(ant.x_costs(o), low >= 0 ? low : Ints{});
    Floats after = gather(ant.x_costs(o), high < c.width ? high : Ints{});
    return lower(low >= 0 ? before : splat(-NO_SCORE), high < c.width ? after : splat(-NO_SCORE));
}

// Fills in an orientation's costs by column and by row, and for each row a bound on its scores.
DEVICE void prepare_orientation(const Ant& ant, const Scoring& s, int o, float constant) {
    const Colony& c = ant.c;
    const Plane& plane = c.planes[c.machines[s.machine].first_plane + o];
    find_free(ant, s.machine, o);

    Floats least = splat(-NO_SCORE), where = {};
    FOR_PACKS(x, c.width) {
        Floats columns = to_float(iota() + x), costs = handling<true>(ant, s, plane, columns);
        store(ant.x_costs(o) + x, costs);
        where = costs < least ? columns : where;
        least = lower(least, costs);
    }
    int cheapest = (int)element(where, lowest_bit(ballot(least == -pack_max(-least))));
    cheapest = lesser(cheapest, c.width - 1);
    SYNC();

    FOR_PACKS(y, c.height) {
        Floats costs = handling<false>(ant, s, plane, to_float(iota() + y)) + constant;
        store(ant.y_costs(o) + y, costs);
        Words any = {};
        FOR(k, 0, c.words) any |= load(ant.free(o) + k * c.height + y);
        Floats logs = log2_of(least_free_cost(ant, o, y, cheapest) + costs) - LOG_WOBBLE;
        Floats bound = load(c.row_terms + plane.table * c.y_pitch + y) - c.heuristic_weight * logs;
        store(ant.bounds(o) + y, (any != 0) & (iota() + y < c.height) ? bound : splat(NO_SCORE));
    }
}

DEVICE Scoring prepare_scoring(const Ant& ant, int machine) {
    const Colony& c = ant.c;
    Scoring s = {machine, c.machines[machine].planes, 0, 0, NO_SCORE};
    s.partners = gather_partners(ant, c.machines[machine]);
    if (c.has_homes) s.threats = gather_threats(ant, machine);
    SYNC();
    float constant = c.cost_offset;
    if (c.has_homes && ant.home_free()[machine]) {
        s.home = home_score(ant, s);
        constant += (float)c.move_costs[machine];
    }
    FOR(o, 0, s.orientations) prepare_orientation(ant, s, o, constant);
    SYNC();
    return s;
}

// The move costs of the machines that each location of a row would displace. Lane x % LANES alone
// touches column x, here and when the row is scored.
DEVICE void sum_displaced(const Ant& ant, const Scoring& s, const Plane& plane, int y) {
    const Colony& c = ant.c;
    i64* sums = ant.displaced();
    FOR_LANES(x, 0, c.x_pitch) sums[x] = 0;
    FOR_PACKS(k, s.threats) {
        unsigned near = ballot((load(ant.threat_lows() + k) < y) &
                               (load(ant.threat_highs() + k) > y) & (iota() + k < s.threats));
        ROLLED for (; near; near &= near - 1) {
            int m = ant.threats()[k + lowest_bit(near)];
            Span span = barred(c, plane, y, home_of(c, m), c.gaps[s.machine * c.movable + m]);
            i64 price = c.move_costs[m];
            int x = span.low + ((lane() - span.low) & (LANES - 1));
            ROLLED for (; x < span.high; x += LANES) sums[x] += price;
        }
    }
    FOR_LANES(x, 0, c.x_pitch) ant.displaced_costs()[x] = (float)sums[x];
}

// One row of candidates. Packs without a free location are passed over.
struct FloorRow {
    const Colony& c;
    const unsigned* free;
    const float *trail_terms, *x_costs, *displaced_costs;
    float y_cost;

    template <class Visit> DEVICE void each(Visit visit) const {
        FOR(k, 0, c.words) {
            ROLLED for (unsigned bits = free[k * c.height]; bits;) {
                int skip = lowest_bit(bits) & -PACK, x = k * WORD + skip;
                Floats costs = load(x_costs + x) + y_cost;
                if (displaced_costs) costs += load(displaced_costs + x);
                Floats scores = score_of(c, load(trail_terms + x), costs);
                if (visit(x, in_bits(bits >> skip) ? scores : splat(NO_SCORE))) return;
                bits &= ~(PACK_BITS << skip);
            }
        }
    }
};

// Valid until the next row is made.
DEVICE FloorRow floor_row(const Ant& ant, const Scoring& s, int o, int y) {
    const Colony& c = ant.c;
    const Plane& plane = c.planes[c.machines[s.machine].first_plane + o];
    if (s.threats) sum_displaced(ant, s, plane, y);
    return {c, ant.free(o) + y, c.floor_terms + ((i64)plane.table * c.height + y) * c.x_pitch,
            ant.x_costs(o), s.threats ? ant.displaced_costs() : nullptr, ant.y_costs(o)[y]};
}

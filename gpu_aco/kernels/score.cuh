// Scoring locations: 5.4, and log2 of the value in 5.5.

// What scoring one machine needs, beyond the arrays that prepare_scoring fills.
struct Scoring {
    int machine, orientations, partners, threats;
    float home;  // the score of staying
};

DEVICE int gather_partners(const Ant& ant, const Machine& machine) {
    const Colony& c = ant.c;
    int count = 0;
    for (int first = machine.first_link; first < machine.end_link; first += LANES) {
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
    int count = 0;
    for (int first = 0; first < c.movable; first += LANES) {
        int m = first + lane();
        bool threat = m < c.movable && m != machine && ant.home_free()[m] && c.move_costs[m];
        int slot = team_append(threat, count);
        if (threat) ant.threats()[slot] = m;
    }
    return count;
}

// Manhattan distance separates, so handling is a cost by column plus a cost by row.
// These give either, for corners at `lines` (a float or a pack of them).
template <bool ALONG_X, class Real>
DEVICE Real handling(const Ant& ant, const Scoring& s, const Plane& plane, Real lines) {
    Real corners = lines * (float)ant.c.resolution, sum = {};
    for (int k = 0; k < s.partners; ++k) {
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
    for (int k = lane(); k < s.threats; k += LANES)
        if (displaces(c, s.machine, home, ant.threats()[k]))
            displaced += c.move_costs[ant.threats()[k]];
    const Plane& plane = c.planes[s.machine];
    float cost = handling<true>(ant, s, plane, (float)home.x) +
                 (handling<false>(ant, s, plane, (float)home.y) + c.cost_offset);
    return score_of(c, c.home_terms[s.machine], cost + (float)team_sum(displaced));
}

// Fills in an orientation's costs by column and by row, and for each row a bound on its scores.
DEVICE void prepare_orientation(const Ant& ant, const Scoring& s, int o, float constant) {
    const Colony& c = ant.c;
    const Plane& plane = c.planes[c.machines[s.machine].first_plane + o];
    find_free(ant, s.machine, o);

    Floats negated_least = splat(NO_SCORE);
    for (int x = 0; x < c.width; x += PACK) {
        Floats costs = handling<true>(ant, s, plane, to_float(iota() + x));
        store(ant.x_costs(o) + x, costs);
        negated_least = higher(negated_least, -costs);
    }
    float least = -pack_max(negated_least);

    for (int y = 0; y < c.height; y += PACK) {
        Floats costs = handling<false>(ant, s, plane, to_float(iota() + y)) + constant;
        store(ant.y_costs(o) + y, costs);
        Words any = {};
        for (int k = 0; k < c.words; ++k) any |= load(ant.free(o) + k * c.height + y);
        Floats terms = load(c.row_terms + plane.table * c.y_pitch + y);
        Floats bound = terms - c.heuristic_weight * (log2_of(least + costs) - LOG_WOBBLE);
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
    for (int o = 0; o < s.orientations; ++o) prepare_orientation(ant, s, o, constant);
    SYNC();
    return s;
}

// The move costs of the machines that each location of a row would displace. Lane x % LANES alone
// touches column x, here and when the row is scored.
DEVICE void sum_displaced(const Ant& ant, const Scoring& s, const Plane& plane, int y) {
    const Colony& c = ant.c;
    i64* sums = ant.displaced();
    for (int x = lane(); x < c.x_pitch; x += LANES) sums[x] = 0;
    for (int k = 0; k < s.threats; ++k) {
        int m = ant.threats()[k];
        Span span = barred(c, plane, y, home_of(c, m), c.gaps[s.machine * c.movable + m]);
        i64 price = c.move_costs[m];
        for (int x = span.low + ((lane() - span.low) & (LANES - 1)); x < span.high; x += LANES)
            sums[x] += price;
    }
    for (int x = lane(); x < c.x_pitch; x += LANES) ant.displaced_costs()[x] = (float)sums[x];
}

// One row of candidates. Packs without a free location are passed over.
struct FloorRow {
    const Colony& c;
    const unsigned* free;
    const float *trail_terms, *x_costs, *displaced_costs;
    float y_cost;

    template <class Visit> DEVICE void each(Visit visit) const {
        constexpr unsigned PACK_BITS = ~0u >> (WORD - PACK);
        for (int k = 0; k < c.words; ++k) {
            for (unsigned bits = free[k * c.height]; bits;) {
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

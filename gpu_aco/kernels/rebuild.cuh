// The machines in one or two small areas are lifted, and placed again one at a time in those areas.

constexpr int MOST_LIFTED = 16;
constexpr int SNIFFS = 16;  // cells of a trail that are compared
// The first machine leans hard, lest all go back as they were.
constexpr float FIRST_TILT = 30.0f, CROSSING_TILT = 10.0f;

struct Cell { int x, y; };

DEVICE Cell cell_in(Dice& dice, Box box) {
    int x = box.x0 + dice.below(box.x1 - box.x0);
    return {x, box.y0 + dice.below(box.y1 - box.y0)};
}

DEVICE Box widened(const Colony& c, Box box, int by) {
    return {greater(box.x0 - by, 0), greater(box.y0 - by, 0), lesser(box.x1 + by, c.width),
            lesser(box.y1 + by, c.height)};
}

DEVICE void lift(Draft& d, int m) {
    Place place = d.places()[m];
    d.delta -= d.handling_at(m, place);
    d.charge(m, place, -1);
    d.put(m, {-1, -1, -1, -1});
}

// Lifts the machines in a random box over a cell. Returns the area to refill.
DEVICE Box lift_around(Draft& d, Dice& dice, Cell cell) {
    const Colony& c = d.c;
    int width = 1 + dice.below(c.lift_reach), height = 1 + dice.below(c.lift_reach);
    int x = cell.x - dice.below(width), y = cell.y - dice.below(height);
    Box area = {x, y, x + width, y + height};
    int first = d.changes;
    d.each_touching(area, [&](int m) {
        if (d.changes < MOST_LIFTED) d.remember(m);
    });
    SYNC();
    FOR(k, first, d.changes) {
        Box band = band_of(c, d.places()[d.log()[k].machine]);
        area = {lesser(area.x0, band.x0), lesser(area.y0, band.y0), greater(area.x1, band.x1),
                greater(area.y1, band.y1)};
        lift(d, d.log()[k].machine);
    }
    return area;
}

// When no more machines may move, one that has moved is lifted too, so that it can give way.
DEVICE void lift_a_moved_machine(Draft& d, Dice& dice) {
    const Colony& c = d.c;
    int first = dice.below(c.movable);
    FOR(k, first, first + c.movable) {
        int m = k < c.movable ? k : k - c.movable;
        if (d.places()[m].plane < c.count || !c.machines[m].can_stay) continue;
        d.remember(m);
        return lift(d, m);
    }
}

// Of a few random cells away from where machine m stands, the one with its strongest trail.
DEVICE Box scented(const Colony& c, Dice& dice, int m, Box own) {
    const int* trails = c.floor_trails + (i64)m * c.height * c.width;
    Box best = own;
    int strongest = 0;
    FOR(k, 0, SNIFFS) {
        Cell at = cell_in(dice, {0, 0, c.width, c.height});
        bool near = at.x >= own.x0 - 1 && at.x <= own.x1 && at.y >= own.y0 - 1 && at.y <= own.y1;
        int trail = near ? 0 : trails[at.y * c.width + at.x];
        if (trail > strongest) strongest = trail, best = {at.x, at.y, at.x + 1, at.y + 1};
    }
    return best;
}

// Where else machine m might do well: on its trail, at home, by a partner, nearby, or anywhere.
DEVICE Box elsewhere(const Draft& d, Dice& dice, int m, Box own) {
    const Colony& c = d.c;
    const Machine& machine = c.machines[m];
    if (c.trail_weight && !dice.below(3)) return scented(c, dice, m, own);
    int kind = dice.below(8), links = machine.end_link - machine.first_link;
    if (kind < 2 && machine.can_stay && d.places()[m].plane != m) return body_of(c, home_of(c, m));
    if (kind < 4 && links) {
        Link link = c.links[machine.first_link + dice.below(links)];
        int x = greater(d.ports(!link.sends, 0)[link.partner], 0) / c.resolution;
        int y = greater(d.ports(!link.sends, 1)[link.partner], 0) / c.resolution;
        x = lesser(x, c.width - 1), y = lesser(y, c.height - 1);
        return widened(c, {x, y, x + 1, y + 1}, c.side);
    }
    return kind < 7 ? widened(c, own, 3 * c.side) : Box{0, 0, c.width, c.height};
}

// Whether machine m would cost so much more around a cell that it is not worth trying.
DEVICE bool is_hopeless(const Draft& d, int m, Box own, Cell target, Judge judge) {
    const Colony& c = d.c;
    if (judge.moved_before > c.max_moves) return false;
    Place at = d.places()[m];
    Place to = {at.plane, target.x - (own.x1 - own.x0) / 2, target.y - (own.y1 - own.y0) / 2, -1};
    i64 now = d.handling_at(m, at), refund = at.plane < c.count ? 0 : c.move_costs[m];
    return (float)(d.handling_at(m, to) - now - now / 3 - refund) > judge.allowance;
}

// The best place for a lifted machine, at home or in the windows from `from` up to `end`.
// The plane is -1 if there is none.
DEVICE Place best_place(const Draft& d, Dice& dice, int m, const Window& near, const Window& far,
                        int from, int end, float tilt) {
    const Colony& c = d.c;
    const Machine& machine = c.machines[m];
    Scoring s = {m, machine.planes, gather_partners(d, machine), 0, NO_SCORE};
    SYNC();
    float lean_x = tilt * dice.centred(), lean_y = tilt * dice.centred();
    float price = (float)c.move_costs[m];
    Offer offer = {splat(-NO_SCORE), splat(0.0f)};
    FOR(o, 0, s.orientations) {
        FOR(w, from, end) {
            Bias bias = {price + c.jitter * dice.centred(), lean_x, lean_y};
            score_window(d, s, o, w ? Window(far) : Window(near), bias, offer);
        }
    }
    float key = pack_min(offer.keys);
    if (machine.can_stay) {
        Place home = home_of(c, m);
        float cost = handling<true>(d, s, c.planes[m], (float)home.x) +
                     handling<false>(d, s, c.planes[m], (float)home.y);
        if (c.trail_gain) cost -= c.trail_gain * c.home_terms[m];
        if (cost <= key && !d.crowded(m, home)) return home;
    }
    if (key >= -NO_SCORE) return {-1, -1, -1, -1};
    int number = (int)pack_min(offer.keys == key ? offer.numbers : splat(-NO_SCORE));
    int row = number / c.width;
    return {machine.first_plane + row / c.height, number % c.width, row % c.height, -1};
}

// A random one of the log entries whose bits are set.
DEVICE int pick_waiting(Dice& dice, unsigned waiting, int count) {
    ROLLED for (int skip = dice.below(count); skip; --skip) waiting &= waiting - 1;
    return lowest_bit(waiting);
}

DEVICE bool try_rebuild(Draft& d, Opening opening, Dice& dice, Judge judge) {
    const Colony& c = d.c;
    int seed = opening.first(c.movable), windows = opening.second(10) < 7 ? 2 : 1;
    Box own = body_of(c, d.places()[seed]), other = {};
    Cell target = {};
    if (windows == 2) {
        target = cell_in(dice, elsewhere(d, dice, seed, own));
        if (is_hopeless(d, seed, own, target, judge)) return false;
    }
    Box area = lift_around(d, dice, cell_in(dice, own));
    if (windows == 2) other = lift_around(d, dice, target);
    bool gives_way = judge.moved_before >= c.max_moves && dice.below(2);
    if (gives_way) lift_a_moved_machine(d, dice);
    int most_moved = greater(c.max_moves, judge.moved_before - gives_way);
    int margin = (c.side + 1) / 2 + dice.below(c.side + 1);
    Window near = open_window(d, 0, widened(c, area, margin)), far = {};
    if (windows == 2) far = open_window(d, 1, widened(c, other, margin));

    unsigned waiting = (1u << d.changes) - 1;
    ROLLED for (int left = d.changes; left; --left) {
        // Of two at random, the weightier goes next. But with two windows the seed opens, and
        // has to cross over: left to choose, it would seldom give up a place that suits it.
        int k = pick_waiting(dice, waiting, left), rival = pick_waiting(dice, waiting, left);
        if (c.priorities[d.log()[rival].machine] > c.priorities[d.log()[k].machine]) k = rival;
        bool opens = left == d.changes, crosses = opens && windows == 2;
        FOR(j, 0, crosses ? d.changes : 0)
            if (d.log()[j].machine == seed) k = j;
        waiting &= ~(1u << k);

        int m = d.log()[k].machine;
        bool held = c.machines[m].can_stay && d.moved >= most_moved;
        Place place = best_place(d, dice, m, near, far, crosses, held ? 0 : windows,
                                 (crosses ? CROSSING_TILT : opens ? FIRST_TILT : 1.0f) * c.tilt);
        if (place.plane < 0) return false;
        d.delta += d.handling_at(m, place);
        d.charge(m, place, 1);
        if ((float)d.delta > judge.allowance && judge.moved_before <= c.max_moves) return false;
        d.put(m, place);
        near.occupy(c, place);
        if (windows == 2) far.occupy(c, place);
    }
    return judge.accepts(d);
}

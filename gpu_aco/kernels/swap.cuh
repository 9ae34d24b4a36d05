// Two machines of like size change places.

// The place of machine m in a box: lying the same way if it can, and in one of the corners.
DEVICE Place fit_into(const Colony& c, int m, Box box, unsigned random) {
    const Machine& machine = c.machines[m];
    int plane = machine.first_plane;
    if (machine.planes > 1) {
        int turn = (int)((random >> 2) % (unsigned)machine.planes);
        const Plane& p = c.planes[plane + turn];
        bool across = (p.width - p.height) * (box.x1 - box.x0 - box.y1 + box.y0) < 0;
        plane += across ? (turn + 1) % machine.planes : turn;
    }
    const Plane& p = c.planes[machine.planes ? plane : m];
    return settle(c, m, plane, random & 1 ? box.x0 : box.x1 - p.width,
                  random & 2 ? box.y0 : box.y1 - p.height);
}

DEVICE int second_rank(const Colony& c, Opening opening) {
    int rank = opening.first(c.movable) + 1 + opening.second(c.swap_reach);
    return rank < c.movable ? rank : rank - c.movable;
}

DEVICE bool try_swap(Draft& d, Opening opening, Dice& dice, Judge judge) {
    const Colony& c = d.c;
    int a = c.by_size[opening.first(c.movable)], b = c.by_size[second_rank(c, opening)];
    unsigned random = dice.bits();
    Place to_a = fit_into(c, a, body_of(c, d.places()[b]), random & 0xffff);
    Place to_b = fit_into(c, b, body_of(c, d.places()[a]), random >> 16);
    if (to_a.plane < 0 || to_b.plane < 0) return false;
    // Most swaps do not fit, which is quicker to find than what they cost.
    if (d.crowded(a, to_a, b) || d.crowded(b, to_b, a)) return false;
    d.remember(a), d.remember(b);
    d.shift(a, to_a), d.shift(b, to_b);
    return judge.accepts(d) && d.changes_are_legal();
}

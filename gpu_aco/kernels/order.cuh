// Which machine to place next: 5.1 to 5.3.

// heuristic_weight * log2(Hord). With a weight of 0, even a machine without flow has value 1.
DEVICE float pull_term(const Colony& c, i64 pull) {
    if (pull) return c.heuristic_weight * log2_of((float)pull);
    return c.heuristic_weight > 0 ? NO_SCORE : 0.0f;
}

struct OrderRow {
    const float* trail_terms;
    const float* own_terms;
    int count;

    template <class Visit> DEVICE void each(Visit visit) const {
        FOR_PACKS(m, count)
            if (visit(m, load(trail_terms + m) + load(own_terms + m))) return;
    }
};

DEVICE int first_machine(const Colony& c, int ant) {
    return (int)((c.iteration * c.ants + ant) % c.movable);
}

DEVICE int next_machine(const Ant& ant, int last, u64 key, int step) {
    const Colony& c = ant.c;
    OrderRow row = {c.order_terms + last * c.order_pitch, ant.pull_terms(), c.movable};
    float top = row_top(row);
    if (top <= NO_SCORE) {  // nothing placed has flow to anything unplaced: go by trail alone
        row.own_terms = ant.open();
        top = row_top(row);
    }
    Wheel wheel = {top, is_greedy(c, draw(key, step, ORDER_RULE))};
    return row_pick(row, wheel, spin(draw(key, step, ORDER_SPIN), row_width(row, wheel)));
}

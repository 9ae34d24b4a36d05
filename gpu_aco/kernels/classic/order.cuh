// Which machine to place next: 5.1 to 5.3.

// heuristic_weight * log2(Hord). With a weight of 0, even a machine without flow has value 1.
DEVICE float pull_term(const Coefficients& coefficients, i64 pull) {
    if (pull) return coefficients.heuristic_weight * log2_of((float)pull);
    return coefficients.heuristic_weight > 0 ? NO_SCORE : 0.0f;
}

struct OrderRow {
    const float* trail_terms;
    const float* heuristic_terms;
    int count;

    template <class Visit> DEVICE void each(Visit visit) const {
        FOR_PACKS(first, count)
            if (visit(first, load(trail_terms + first) + load(heuristic_terms + first))) return;
    }
};

// Machines take turns at going first.
DEVICE int first_machine(const Shop& shop, i64 iteration, int ant_count, int ant) {
    return (int)((iteration * ant_count + ant) % shop.movable);
}

DEVICE int next_machine(const Ant& ant, int last_machine, StepRandom random) {
    const Shop& shop = ant.shop;
    const float* trail_terms = ant.terms.order + last_machine * shop.movable_pitch;
    OrderRow row = {trail_terms, ant.pull_terms(), shop.movable};
    float top = row_top(row);
    if (top <= NO_SCORE) {  // nothing placed has flow to anything unplaced: go by trail alone
        row.heuristic_terms = ant.unplaced();
        top = row_top(row);
    }
    Wheel wheel = {top, is_greedy(ant.coefficients, random(ORDER_RULE))};
    return row_pick(row, wheel, spin(random(ORDER_SPIN), row_width(row, wheel)));
}

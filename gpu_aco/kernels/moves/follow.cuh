// The refining ants' trails. Each leaves its whole layout behind when an iteration begins, and the
// others rebuild parts of theirs after it.

// One task for each ant.
KERNEL void lay_trails(int ant, u8*, const Shop& shop, const Ants& ants, LayoutTrails& trails) {
    i64 first = (i64)ant * shop.layout_size;
    FOR_LANES(k, 0, shop.layout_size) trails.layouts[first + k] = ants.layouts[first + k];
    if (leader()) trails.costs[ant] = ants.costs[ant];
}

// The cheaper of two at random.
DEVICE const Place* choose_trail(const Shop& shop, const LayoutTrails& trails, Random& random) {
    int one = random.below(trails.count);
    int other = random.below(trails.count);
    int cheaper = trails.costs[other] < trails.costs[one] ? other : one;
    return trails.layouts + (i64)cheaper * shop.layout_size;
}

// A machine goes to where a trail has it. So does each that it meets there, and so on.
STEP bool follow(WorkingLayout& layout, Attempt& attempt) {
    const Place* trail = choose_trail(layout.shop, attempt.trails, attempt.random);
    trail += layout.period * layout.shop.count;
    int first = attempt.choose_machine(layout);
    if (!differ(trail[first], layout.places()[first])) return false;
    layout.remember(first);
    FOR(k, 0, layout.changes) {  // the log grows meanwhile
        int machine = layout.log()[k].machine;
        Place place = trail[machine];
        if (!is_in_area(layout, place)) return false;
        layout.put(machine, place);
        bool is_stuck = false;
        each_clashing(layout, machine, place, [&](int other) {
            if (layout.is_logged(other)) return;
            if (layout.may_move(other)) layout.remember(other);
            else is_stuck = true;
        });
        if (is_stuck || layout.changes > attempt.tuning.most_followers) return false;
    }
    return true;
}

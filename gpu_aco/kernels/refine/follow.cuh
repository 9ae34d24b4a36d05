// The refining ants' trails. Each leaves its whole layout behind when an iteration begins, and the
// others rebuild parts of theirs after it.

constexpr int MOST_FOLLOWERS = 24;

// One task for each ant.
KERNEL void lay_trails(int ant, u8*, const Shop& shop, const Ants& ants, LayoutTrails& trails) {
    i64 first = (i64)ant * shop.count;
    FOR_LANES(k, 0, shop.count) trails.layouts[first + k] = ants.layouts[first + k];
    if (leader()) trails.costs[ant] = ants.costs[ant];
}

// The cheaper of two at random.
DEVICE const Place* choose_trail(const Shop& shop, const LayoutTrails& trails, Random& random) {
    int one = random.below(trails.count);
    int other = random.below(trails.count);
    int cheaper = trails.costs[other] < trails.costs[one] ? other : one;
    return trails.layouts + (i64)cheaper * shop.count;
}

// A machine goes to where a trail has it. So does each that it meets there, and so on.
DEVICE bool follow(Draft& draft, Attempt& attempt, const LayoutTrails& trails) {
    const Place* trail = choose_trail(draft.shop, trails, attempt.random);
    int first = choose_machine(draft, attempt);
    if (!differ(trail[first], draft.places()[first])) return false;
    draft.remember(first);
    FOR(k, 0, draft.changes) {  // the log grows meanwhile
        int machine = draft.log()[k].machine;
        Place place = trail[machine];
        if (!is_in_area(draft, place)) return false;
        draft.put(machine, place);
        bool is_stuck = false;
        each_clashing(draft, machine, place, [&](int other) {
            if (draft.is_logged(other)) return;
            if (draft.may_move(other)) draft.remember(other);
            else is_stuck = true;
        });
        if (is_stuck || draft.changes > MOST_FOLLOWERS) return false;
    }
    return true;
}

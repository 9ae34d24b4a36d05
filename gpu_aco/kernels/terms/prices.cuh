// The price of leaving today's place, and the limit on how many machines do.

DEVICE Place home_if_allowed(const Shop& shop, int machine) {
    return shop.machines[machine].can_stay ? home_of(shop, machine) : nowhere();
}

DEVICE bool has_left_home(const Shop& shop, int machine, Place place) {
    return !is_home(shop, place) && shop.machines[machine].stands;
}

struct TodaysPrices : Term {
    static constexpr int RESTS = 1;

    DEVICE Place rest(const WorkingLayout& layout, const Attempt&, int machine, int) const {
        return home_if_allowed(layout.shop, machine);
    }

    DEVICE i64 price_at(const WorkingLayout& layout, const Attempt&, int machine, Place at) const {
        return price(layout.shop, machine, at);
    }

    DEVICE int moves_left(const WorkingLayout& layout, const Moves& moves) const {
        i64 moved = 0;
        FOR_LANES(machine, 0, layout.shop.movable)
            moved += has_left_home(layout.shop, machine, layout.places()[machine]);
        return moves.max_moves - (int)team_sum(moved);
    }

    DEVICE i64 guess(const WorkingLayout& layout, int machine, Place to) const {
        const Shop& shop = layout.shop;
        if (!shop.has_todays) return 0;
        return price(shop, machine, to) - price(shop, machine, layout.places()[machine]);
    }

    DEVICE void lifted(const WorkingLayout& layout, Attempt& attempt, Change change) const {
        count(layout.shop, attempt, change.machine, change.place(), -1);
    }

    DEVICE void placed(const WorkingLayout& layout, Attempt& attempt, int machine) const {
        count(layout.shop, attempt, machine, layout.places()[machine], 1);
    }

    DEVICE static i64 price(const Shop& shop, int machine, Place at) {
        return is_home(shop, at) ? 0 : shop.move_costs[machine];
    }

    // For a machine that comes to a place (sign 1), or leaves it (sign -1).
    DEVICE static void count(const Shop& shop, Attempt& attempt, int machine, Place at, int sign) {
        if (!shop.has_todays || is_home(shop, at)) return;
        attempt.rise += sign * shop.move_costs[machine];
        attempt.moves_left -= sign * shop.machines[machine].stands;
    }
};

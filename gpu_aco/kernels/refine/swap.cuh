// Two machines of like size change places.

// A machine's place in a box: lying the same way if it can, and in one of the corners.
DEVICE Place fit_into(const Shop& shop, int machine, Box box, unsigned random_bits) {
    const Machine& record = shop.machines[machine];
    int plane_index = record.first_plane;
    if (record.planes > 1) {
        int turn = (int)((random_bits >> 2) % (unsigned)record.planes);
        const Plane& drawn = shop.planes[plane_index + turn];
        bool lies_across = (drawn.width - drawn.height) * (box.x1 - box.x0 - box.y1 + box.y0) < 0;
        plane_index += lies_across ? (turn + 1) % record.planes : turn;
    }
    const Plane& plane = shop.planes[record.planes ? plane_index : machine];
    int x = random_bits & 1 ? box.x0 : box.x1 - plane.width;
    int y = random_bits & 2 ? box.y0 : box.y1 - plane.height;
    return place_at(shop, machine, plane_index, x, y);
}

// Of the second machine, in the order of size.
DEVICE int second_rank(const Shop& shop, const Moves& moves, MoveDraw draw) {
    int rank = draw.first(shop.movable) + 1 + draw.second(moves.swap_reach);
    return rank < shop.movable ? rank : rank - shop.movable;
}

struct Swap {
    int first, second;
    Place first_to, second_to;

    DEVICE static Swap at_random(const Draft& draft, Attempt& attempt) {
        const Shop& shop = draft.shop;
        int first = shop.by_size[attempt.draw.first(shop.movable)];
        int second = shop.by_size[second_rank(shop, attempt.moves, attempt.draw)];
        unsigned bits = attempt.random.bits();
        return {first, second,
                fit_into(shop, first, body_of(shop, draft.places()[second]), bits & 0xffff),
                fit_into(shop, second, body_of(shop, draft.places()[first]), bits >> 16)};
    }

    DEVICE bool is_on_floor() const { return is_placed(first_to) && is_placed(second_to); }

    DEVICE void make(Draft& draft) const {
        draft.remember(first);
        draft.remember(second);
        draft.shift(first, first_to);
        draft.shift(second, second_to);
    }
};

DEVICE bool try_swap(Draft& draft, Attempt& attempt) {
    Swap swap = Swap::at_random(draft, attempt);
    if (!swap.is_on_floor()) return false;
    // Most swaps do not fit, which is quicker to find than what they cost.
    if (draft.is_crowded(swap.first, swap.first_to, swap.second)) return false;
    if (draft.is_crowded(swap.second, swap.second_to, swap.first)) return false;
    swap.make(draft);
    return attempt.accepts(draft) && draft.changes_are_legal();
}

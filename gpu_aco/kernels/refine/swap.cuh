// Two machines of like size change places.

// A machine's place in a box: lying the same way if it can, and in one of the corners.
// It takes 16 random bits.
DEVICE Place fit_into(const Draft& draft, int machine, Box box, unsigned random_bits) {
    const Shop& shop = draft.shop;
    const Machine& record = shop.machines[machine];
    int orientation_index = record.first_orientation;
    if (record.turns > 1) {
        int turn = (int)((random_bits >> 2) * record.turns >> 14);
        const Orientation& drawn = shop.orientations[orientation_index + turn];
        i64 box_is_wider_by = (box.x1 - box.x0) - (box.y1 - box.y0);
        if ((drawn.width - drawn.height) * box_is_wider_by < 0) ++turn;
        orientation_index += turn < record.turns ? turn : 0;
    }
    const Orientation& orientation = shop.orientations[record.turns ? orientation_index : machine];
    int x = random_bits & 1 ? box.x0 : box.x1 - orientation.width;
    int y = random_bits & 2 ? box.y0 : box.y1 - orientation.height;
    return place_at(draft, machine, orientation_index, x, y);
}

// Of the second machine, in the order of size.
DEVICE int second_rank(int movable, int reach, MoveDraw draw) {
    int rank = draw.first(movable) + 1 + draw.second(lesser(reach, movable - 1));
    return rank < movable ? rank : rank - movable;
}

DEVICE bool swap(Draft& draft, Attempt& attempt) {
    const Shop& shop = draft.shop;
    if (draft.movable < 2) return false;
    int first = choose_machine(draft, attempt);
    int rank = second_rank(draft.movable, attempt.moves.swap_reach, attempt.draw);
    int second = draft.members()[rank];
    unsigned bits = attempt.random.bits();
    Place first_to = fit_into(draft, first, body_of(shop, draft.places()[second]), bits & 0xffff);
    Place second_to = fit_into(draft, second, body_of(shop, draft.places()[first]), bits >> 16);
    if (!is_placed(first_to) || !is_placed(second_to)) return false;
    i64 guess = rise_with_price(draft, first, first_to) + rise_with_price(draft, second, second_to);
    if (attempt.is_hopeless(guess, SHOVING_HOPE)) return false;
    draft.move(first, first_to);
    draft.move(second, second_to);
    return true;
}

// Two machines of like size change places.

// A machine's place in a box: lying the same way if it can, and in one of the corners.
// It takes 16 random bits.
DEVICE Place fit_into(const WorkingLayout& layout, int machine, Box box, unsigned random_bits) {
    const Shop& shop = layout.shop;
    const Machine& record = shop.machines[machine];
    int orientation = record.first_orientation;
    if (record.turns > 1) {
        int turn = (int)((random_bits >> 2) * record.turns >> 14);
        const Orientation& drawn = shop.orientations[orientation + turn];
        i64 box_is_wider_by = (box.x1 - box.x0) - (box.y1 - box.y0);
        if ((drawn.width - drawn.height) * box_is_wider_by < 0) ++turn;
        orientation += turn < record.turns ? turn : 0;
    }
    const Orientation& size = shop.orientations[record.turns ? orientation : machine];
    int x = random_bits & 1 ? box.x0 : box.x1 - size.width;
    int y = random_bits & 2 ? box.y0 : box.y1 - size.height;
    return place_at(layout, machine, orientation, x, y);
}

// Of the second machine, in the order of size.
DEVICE int second_rank(int movable, int reach, MoveDraw draw) {
    int rank = draw.first(movable) + 1 + draw.second(lesser(reach, movable - 1));
    return rank < movable ? rank : rank - movable;
}

template <class Objective>
DEVICE bool swap(WorkingLayout& layout, Attempt& attempt, const Objective& objective) {
    const Shop& shop = layout.shop;
    if (layout.movable < 2) return false;
    int first = attempt.choose_machine(layout);
    int rank = second_rank(layout.movable, attempt.moves.swap_reach, attempt.draw);
    int second = layout.members()[rank];
    unsigned bits = attempt.random.bits();
    Place first_to = fit_into(layout, first, body_of(shop, layout.places()[second]), bits & 0xffff);
    Place second_to = fit_into(layout, second, body_of(shop, layout.places()[first]), bits >> 16);
    if (!is_placed(first_to) || !is_placed(second_to)) return false;
    i64 guess = objective.guess(layout, first, first_to);
    guess += objective.guess(layout, second, second_to);
    if (attempt.is_hopeless(guess, attempt.tuning.shoving_hope)) return false;
    layout.move(first, first_to);
    layout.move(second, second_to);
    return true;
}

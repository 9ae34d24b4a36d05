// Where a machine may stand in a layout: by the floor's rules, and among the others.

// The rectangles of corners that the floor rules out for an orientation, within its bounds.
DEVICE Boxes bars_of(const Shop& shop, int orientation) {
    const Corners& corners = shop.corners[orientation - shop.count];
    return {shop.bars + corners.first_bar, shop.bar_pitch, corners.end_bar - corners.first_bar};
}

DEVICE bool is_in_area(const WorkingLayout& layout, Place place) {
    return is_inside(extent_of(layout.shop, place), layout.area);
}

// A machine's place with its corner on a grid point. It is not placed if the floor forbids that,
// or if it would leave the layout's area.
DEVICE Place place_at(const WorkingLayout& layout, int machine, int orientation, int x, int y) {
    const Shop& shop = layout.shop;
    const Machine& record = shop.machines[machine];
    Box corner = box_of({x, y});
    int on_grid = orientation - shop.count;
    bool is_allowed = record.turns && is_inside(corner, shop.corners[on_grid].bounds);
    if (is_allowed)
        bars_of(shop, orientation).each_overlapping(corner, [&](int) { is_allowed = false; });
    bool stays = record.can_stay && x == record.home_x && y == record.home_y;
    if (!is_allowed && !stays) return nowhere();
    Place place = {is_allowed ? orientation : machine, x, y, -1};
    return is_in_area(layout, place) ? place : nowhere();
}

// Calls visit(other) for each that a machine at a place would break a rule with, by their slots.
template <class Visit>
DEVICE void each_clashing(const WorkingLayout& layout, int machine, Place place, Visit visit) {
    const Shop& shop = layout.shop;
    Box near = grown(extent_of(shop, place), shop.machines[machine].widest_gap);
    layout.each_touching(near, [&](int other) {
        if (other != machine && clash(shop, machine, place, other, layout.places()[other]))
            visit(other);
    });
}

DEVICE bool is_crowded(const WorkingLayout& layout, int machine, Place place) {
    bool crowded = false;
    each_clashing(layout, machine, place, [&](int) { crowded = true; });
    return crowded;
}

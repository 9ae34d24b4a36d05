// A machine turns, or goes to a partner, and shoves aside those that stand there.

// Turned where it stands, about one of its corners.
DEVICE Place turned(const WorkingLayout& layout, int machine, Random& random) {
    const Shop& shop = layout.shop;
    const Machine& record = shop.machines[machine];
    Place place = layout.places()[machine];
    int turn = is_home(shop, place) ? 0 : place.orientation - record.first_orientation;
    int other_turn = (turn + 1 + random.below(record.turns - 1)) % record.turns;
    int orientation = record.first_orientation + other_turn;
    Box body = body_of(shop, place);
    int x = random.below(2) ? body.x0 : body.x1 - shop.orientations[orientation].width;
    int y = random.below(2) ? body.y0 : body.y1 - shop.orientations[orientation].height;
    return place_at(layout, machine, orientation, x, y);
}

// Where a length begins that lies before or after a span, with a gap between them.
DEVICE int abutting(Span span, int length, int gap, Random& random) {
    return random.below(2) ? span.high + gap : span.low - gap - length;
}

// Where a length begins that is flush with either end of a span, or centred on it.
DEVICE int aligned(Span span, int length, Random& random) {
    return span.low + ((span.high - span.low - length) * random.below(3) >> 1);
}

// A partner's extent. A fixed one has none, so the grid point at its port stands for it.
DEVICE Box goal_of(const WorkingLayout& layout, Link link) {
    const Shop& shop = layout.shop;
    if (link.partner < shop.movable) return extent_of(shop, layout.places()[link.partner]);
    Cell port = layout.port(link.partner, link.partner_port);
    Cell cell = {greater(port.x, 0) / shop.resolution, greater(port.y, 0) / shop.resolution};
    return {cell.x, cell.y, cell.x, cell.y};
}

// On any side of one of its partners: touching it, or with room for a path between them.
DEVICE Place beside_a_partner(const WorkingLayout& layout, int machine, int way, Random& random) {
    const Shop& shop = layout.shop;
    const Machine& record = shop.machines[machine];
    if (record.first_link == record.end_link) return nowhere();
    Link link = shop.links[record.first_link + random.below(record.end_link - record.first_link)];
    Box theirs = goal_of(layout, link);
    int orientation = record.first_orientation + random.below(record.turns);
    Box extent = extent_of(shop, at_origin(orientation));
    int width = extent.x1 - extent.x0, height = extent.y1 - extent.y0;
    Span along_x = span_along(X, theirs), along_y = span_along(Y, theirs);
    int gap = way * random.below(2);
    bool faces_x = random.below(2);
    int x = faces_x ? abutting(along_x, width, gap, random) : aligned(along_x, width, random);
    int y = faces_x ? aligned(along_y, height, random) : abutting(along_y, height, gap, random);
    return place_at(layout, machine, orientation, x - extent.x0, y - extent.y0);
}

template <class Objective>
DEVICE bool leap(WorkingLayout& layout, Attempt& attempt, const Objective& objective) {
    int machine = attempt.choose_machine(layout);
    int turns = layout.shop.machines[machine].turns;
    if (!turns) return false;
    bool only_turns = turns > 1 && attempt.draw.second(attempt.tuning.turning_one_in) == 0;
    Place place = only_turns ? turned(layout, machine, attempt.random)
                             : beside_a_partner(layout, machine, attempt.moves.way, attempt.random);
    if (!is_placed(place)) return false;
    i64 guess = objective.guess(layout, machine, place);
    if (attempt.is_hopeless(guess, attempt.tuning.shoving_hope)) return false;
    layout.move(machine, place);
    return true;
}

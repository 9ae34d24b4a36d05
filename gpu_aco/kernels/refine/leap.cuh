// A machine turns, or goes to a partner, and shoves aside those that stand there.

// Turned where it stands, about one of its corners.
DEVICE Place turned(const Draft& draft, int machine, Random& random) {
    const Shop& shop = draft.shop;
    const Machine& record = shop.machines[machine];
    Place place = draft.places()[machine];
    int turn = is_home(shop, place) ? 0 : place.orientation - record.first_orientation;
    int orientation = record.first_orientation + (turn + 1 + random.below(record.turns - 1)) % record.turns;
    Box body = body_of(shop, place);
    int x = random.below(2) ? body.x0 : body.x1 - shop.orientations[orientation].width;
    int y = random.below(2) ? body.y0 : body.y1 - shop.orientations[orientation].height;
    return place_at(draft, machine, orientation, x, y);
}

// Where a length begins that lies before or after a span, with a gap between them.
DEVICE int abutting(Span span, int length, int gap, Random& random) {
    return random.below(2) ? span.high + gap : span.low - gap - length;
}

// Where a length begins that is flush with either end of a span, or centred on it.
DEVICE int aligned(Span span, int length, Random& random) {
    return span.low + ((span.high - span.low - length) * random.below(3) >> 1);
}

// On any side of one of its partners: touching it, or with room for a path between them.
DEVICE Place beside_a_partner(const Draft& draft, int machine, int way, Random& random) {
    const Shop& shop = draft.shop;
    const Machine& record = shop.machines[machine];
    if (record.first_link == record.end_link) return nowhere();
    Link link = shop.links[record.first_link + random.below(record.end_link - record.first_link)];
    Box theirs = extent_of(shop, draft.places()[link.partner]);
    int orientation = record.first_orientation + random.below(record.turns);
    Box own = extent_of(shop, {orientation, 0, 0, -1});
    int width = own.x1 - own.x0, height = own.y1 - own.y0;
    Span along_x = span_along(X, theirs), along_y = span_along(Y, theirs);
    int gap = way * random.below(2);
    bool faces_x = random.below(2);
    int x = faces_x ? abutting(along_x, width, gap, random) : aligned(along_x, width, random);
    int y = faces_x ? aligned(along_y, height, random) : abutting(along_y, height, gap, random);
    return place_at(draft, machine, orientation, x - own.x0, y - own.y0);
}

DEVICE bool leap(Draft& draft, Attempt& attempt) {
    int machine = choose_machine(draft, attempt);
    int turns = draft.shop.machines[machine].turns;
    if (!turns) return false;
    bool only_turns = turns > 1 && attempt.draw.second(3) == 0;
    Place place = only_turns ? turned(draft, machine, attempt.random)
                        : beside_a_partner(draft, machine, attempt.moves.way, attempt.random);
    if (!is_placed(place)) return false;
    if (attempt.is_hopeless(rise_with_price(draft, machine, place), SHOVING_HOPE)) return false;
    draft.move(machine, place);
    return true;
}

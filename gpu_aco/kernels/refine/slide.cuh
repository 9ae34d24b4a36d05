// Moves along x or y that take a run of machines with them.

DEVICE Axis choose_axis(Attempt& attempt) {
    const Moves& moves = attempt.moves;
    return attempt.random.below(moves.slide_x + moves.slide_y) < moves.slide_x ? X : Y;
}

DEVICE Span span_along(Axis axis, Box box) {
    return axis == X ? Span{box.x0, box.x1} : Span{box.y0, box.y1};
}

// A box with another span along one axis.
DEVICE Box with_span(Box box, Axis axis, Span span) {
    return axis == X ? Box{span.low, box.y0, span.high, box.y1}
                     : Box{box.x0, span.low, box.x1, span.high};
}

// A machine's place, so many cells further on. One that leaves home keeps today's turn, which is
// its first plane.
DEVICE Place further_on(const Draft& draft, int machine, Axis axis, int cells) {
    const Shop& shop = draft.shop;
    Place place = draft.places()[machine];
    int plane = is_home(shop, place) ? shop.machines[machine].first_plane : place.plane;
    int dx = axis == X ? cells : 0, dy = axis == Y ? cells : 0;
    return place_at(shop, machine, plane, place.x + dx, place.y + dy);
}

// A machine leaps ahead, and the run of machines that it passes slides back to make room.
DEVICE bool try_slide(Draft& draft, Attempt& attempt) {
    int leaper = attempt.draw.first(draft.shop.movable);
    Axis axis = choose_axis(attempt);
    int direction = attempt.draw.direction();
    int reach = attempt.draw.reach(axis == X ? attempt.moves.slide_x : attempt.moves.slide_y);

    Box band = band_of(draft.shop, draft.places()[leaper]);
    Span start = span_along(axis, band);
    Span ahead = direction > 0 ? Span{start.high, start.high + reach}
                               : Span{start.low - reach, start.low};
    int leap = 0;
    draft.remember(leaper);
    draft.each_touching(with_span(band, axis, ahead), [&](int other) {
        draft.remember(other);
        Span theirs = draft.band_along(axis, other);
        leap = greater(leap, direction > 0 ? theirs.high - start.high : start.low - theirs.low);
    });
    if (draft.changes == 1) leap = reach;
    SYNC();

    FOR(k, 0, draft.changes) {
        int machine = draft.log()[k].machine;
        int cells = k == 0 ? leap : start.low - start.high;
        Place place = further_on(draft, machine, axis, direction * cells);
        if (!is_placed(place)) return false;
        draft.shift(machine, place);
    }
    return attempt.accepts(draft) && draft.changes_are_legal();
}

constexpr int MOST_PUSHED = 24;

// A machine moves one cell, and pushes along all that is in its way. A gap of just `way` cells
// ahead of it is pushed along too, so that a path stays open.
DEVICE bool try_push(Draft& draft, Attempt& attempt, int way = 0) {
    Axis axis = choose_axis(attempt);
    int direction = attempt.draw.direction();
    draft.remember(attempt.draw.first(draft.shop.movable));
    SYNC();
    FOR(k, 0, draft.changes) {  // the log grows meanwhile
        int machine = draft.log()[k].machine;
        Place place = further_on(draft, machine, axis, direction);
        if (!is_placed(place) || draft.changes > MOST_PUSHED) return false;
        draft.shift(machine, place);
        Box band = band_of(draft.shop, place);
        Span own = span_along(axis, band);
        Span reach = direction > 0 ? Span{own.low, own.high + way} : Span{own.low - way, own.high};
        draft.each_touching(with_span(band, axis, reach), [&](int other) {
            Span theirs = draft.band_along(axis, other);
            int gap = direction > 0 ? theirs.low - own.high : own.low - theirs.high;
            if (gap < 0 || gap == way - 1) draft.remember_once(other);
        });
    }
    return attempt.accepts(draft) && draft.changes_are_legal();
}

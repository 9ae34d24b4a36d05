// Moves along x or y that take a run of machines with them.

DEVICE Axis choose_axis(Attempt& attempt) {
    const Moves& moves = attempt.moves;
    return attempt.random.below(moves.slide_x + moves.slide_y) < moves.slide_x ? X : Y;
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
    Span start = axis == X ? Span{band.x0, band.x1} : Span{band.y0, band.y1};
    Span ahead = direction > 0 ? Span{start.high, start.high + reach}
                               : Span{start.low - reach, start.low};
    Box passed = axis == X ? Box{ahead.low, band.y0, ahead.high, band.y1}
                           : Box{band.x0, ahead.low, band.x1, ahead.high};
    int leap = 0;
    draft.remember(leaper);
    draft.each_touching(passed, [&](int other) {
        draft.remember(other);
        int low = draft.bands(axis == X ? WEST : SOUTH)[other];
        int high = draft.bands(axis == X ? EAST : NORTH)[other];
        leap = greater(leap, direction > 0 ? high - start.high : start.low - low);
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

// A machine moves one cell, and pushes along all that is in its way.
DEVICE bool try_push(Draft& draft, Attempt& attempt) {
    Axis axis = choose_axis(attempt);
    draft.remember(attempt.draw.first(draft.shop.movable));
    SYNC();
    FOR(k, 0, draft.changes) {  // the log grows meanwhile
        int machine = draft.log()[k].machine;
        Place place = further_on(draft, machine, axis, attempt.draw.direction());
        if (!is_placed(place) || draft.changes > MOST_PUSHED) return false;
        draft.shift(machine, place);
        draft.each_touching(band_of(draft.shop, place), [&](int other) {
            bool is_listed = false;
            FOR(j, 0, draft.changes) is_listed |= draft.log()[j].machine == other;
            if (is_listed) return;
            draft.remember(other);
            SYNC();
        });
    }
    return attempt.accepts(draft) && draft.changes_are_legal();
}

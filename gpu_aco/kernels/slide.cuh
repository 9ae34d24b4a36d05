// Moves along x or y that take a run of machines with them.

// A place moved by so many cells. A machine that leaves home takes its first plane, today's turn.
DEVICE Place displaced_by(const Colony& c, int m, Place at, int dx, int dy) {
    int plane = at.plane < c.count ? c.machines[m].first_plane : at.plane;
    return settle(c, m, plane, at.x + dx, at.y + dy);
}

// A machine leaps ahead, and the run of machines that it passes slides back to make room.
DEVICE bool try_slide(Draft& d, Opening opening, Dice& dice, Judge judge) {
    const Colony& c = d.c;
    int m = opening.first(c.movable);
    bool along_x = dice.below(c.slide_x + c.slide_y) < c.slide_x, forward = opening.forward();
    int reach = opening.reach(along_x ? c.slide_x : c.slide_y);

    Box own = band_of(c, d.places()[m]);
    int low = along_x ? own.x0 : own.y0, high = along_x ? own.x1 : own.y1;
    int from = forward ? high : low - reach, to = forward ? high + reach : low;
    Box lane_ahead = along_x ? Box{from, own.y0, to, own.y1} : Box{own.x0, from, own.x1, to};
    int leap = 0;
    d.remember(m);
    d.each_touching(lane_ahead, [&](int k) {
        d.remember(k);
        leap = greater(leap, forward ? d.bands(along_x ? 2 : 3)[k] - high
                                     : low - d.bands(along_x ? 0 : 1)[k]);
    });
    if (d.changes == 1) leap = reach;
    SYNC();

    FOR(k, 0, d.changes) {
        int machine = d.log()[k].machine, step = (k ? low - high : leap) * (forward ? 1 : -1);
        Place place = d.places()[machine];
        place = displaced_by(c, machine, place, along_x ? step : 0, along_x ? 0 : step);
        if (place.plane < 0) return false;
        d.shift(machine, place);
    }
    return judge.accepts(d) && d.changes_are_legal();
}

constexpr int MOST_PUSHED = 24;

// A machine moves one cell, and pushes along all that is in its way.
DEVICE bool try_push(Draft& d, Opening opening, Dice& dice, Judge judge) {
    const Colony& c = d.c;
    bool along_x = dice.below(c.slide_x + c.slide_y) < c.slide_x;
    int step = opening.forward() ? 1 : -1, dx = along_x ? step : 0, dy = along_x ? 0 : step;
    d.remember(opening.first(c.movable));
    SYNC();
    FOR(k, 0, d.changes) {
        int m = d.log()[k].machine;
        Place place = displaced_by(c, m, d.places()[m], dx, dy);
        if (place.plane < 0 || d.changes > MOST_PUSHED) return false;
        d.shift(m, place);
        d.each_touching(band_of(c, place), [&](int other) {
            bool listed = false;
            FOR(j, 0, d.changes) listed |= d.log()[j].machine == other;
            if (listed) return;
            d.remember(other);
            SYNC();
        });
    }
    return judge.accepts(d) && d.changes_are_legal();
}

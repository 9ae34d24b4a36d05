// Moves along x or y that take a run of machines with them.

// A machine leaps ahead, and the run of machines that it passes slides back to make room.
STEP bool slide(const Shoving& shoving, Attempt& attempt) {
    WorkingLayout& layout = shoving.layout;
    int leaper = attempt.choose_machine(layout);
    int row_axis = shoving.row_axis(leaper);
    Axis axis = attempt.choose_axis(row_axis);
    int direction = attempt.draw.direction();
    int longest = axis == X ? attempt.moves.slide_x : attempt.moves.slide_y;
    int reach = attempt.draw.reach(axis == row_axis ? attempt.moves.row_reach : longest);

    Box extent = layout.extent(leaper);
    Span start = span_along(axis, extent);
    Span ahead = direction > 0 ? Span{start.high, start.high + reach}
                               : Span{start.low - reach, start.low};
    int jump = 0;
    layout.remember(leaper);
    layout.each_touching(with_span(extent, axis, ahead), [&](int other) {
        layout.remember(other);
        Span theirs = span_along(axis, layout.extent(other));
        jump = greater(jump, direction > 0 ? theirs.high - start.high : start.low - theirs.low);
    });
    if (layout.changes == 1) jump = reach;

    FOR(k, 0, layout.changes) {
        int machine = layout.log()[k].machine;
        int cells = k == 0 ? jump : start.low - start.high;
        Place place = further_on(layout, machine, axis, direction * cells);
        if (!is_placed(place)) return false;
        layout.put(machine, place);
    }
    return true;
}

// A machine moves a little, and pushes along all that is in its way.
DEVICE bool push(Shoving& shoving, Attempt& attempt) {
    int machine = attempt.choose_machine(shoving.layout);
    Side side = side_of(attempt.choose_axis(shoving.row_axis(machine)), attempt.draw.direction());
    int cells = attempt.draw.reach(attempt.moves.push_reach);
    shoving.spare *= attempt.tuning.push_length;
    if (attempt.random.below(attempt.tuning.closing_one_in) == 0) shoving.way = 0;
    shoving.add({machine, side, cells});
    return true;
}

// Moves along x or y that take a run of machines with them.

// A machine leaps ahead, and the run of machines that it passes slides back to make room.
DEVICE bool slide(Draft& draft, Attempt& attempt) {
    int leaper = choose_machine(draft, attempt);
    Axis axis = choose_axis(attempt);
    int direction = attempt.draw.direction();
    int reach = attempt.draw.reach(axis == X ? attempt.moves.slide_x : attempt.moves.slide_y);

    Box extent = draft.extent(leaper);
    Span start = span_along(axis, extent);
    Span ahead = direction > 0 ? Span{start.high, start.high + reach}
                               : Span{start.low - reach, start.low};
    int jump = 0;
    draft.remember(leaper);
    draft.each_touching(with_span(extent, axis, ahead), [&](int other) {
        draft.remember(other);
        Span theirs = span_along(axis, draft.extent(other));
        jump = greater(jump, direction > 0 ? theirs.high - start.high : start.low - theirs.low);
    });
    if (draft.changes == 1) jump = reach;

    FOR(k, 0, draft.changes) {
        int machine = draft.log()[k].machine;
        int cells = k == 0 ? jump : start.low - start.high;
        Place place = further_on(draft, machine, axis, direction * cells);
        if (!is_placed(place)) return false;
        draft.put(machine, place);
    }
    return true;
}

constexpr int PUSH_LENGTH = 4;  // times as many machines as another move may shove

// A machine moves a little, and pushes along all that is in its way.
DEVICE bool push(Shoving& shoving, Attempt& attempt) {
    Side side = side_of(choose_axis(attempt), attempt.draw.direction());
    int cells = attempt.draw.reach((attempt.moves.side + 1) / 2);
    shoving.spare *= PUSH_LENGTH;
    if (attempt.random.below(3) == 0) shoving.way = 0;
    shoving.add({choose_machine(shoving.draft, attempt), side, cells});
    return true;
}

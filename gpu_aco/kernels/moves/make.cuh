// Making the move that was drawn, in one period.

// All moves but a first rebuilding put machines down regardless of the others, or set one going.
template <class Objective>
DEVICE bool put_down(Shoving& shoving, Attempt& attempt, const Objective& objective) {
    WorkingLayout& layout = shoving.layout;
    if constexpr (Objective::HAS_ROWS) {
        if (attempt.kind == EXCHANGE) return exchange(layout, attempt, objective);
        if (attempt.kind == REVERSE) return reverse(layout, attempt, objective);
    }
    switch (attempt.kind) {
        case SWAP: return swap(layout, attempt, objective);
        case SLIDE: return slide(shoving, attempt);
        case PUSH: return push(shoving, attempt);
        case LEAP: return leap(layout, attempt, objective);
        case RELOCATE: return relocate(layout, attempt, objective);
        case FOLLOW: return follow(layout, attempt);
        default: return repeat_rebuilding(layout, layout.during(attempt.periods.low));
    }
}

// Whether it is legal. If so, the terms have been told of each change.
template <class Objective>
DEVICE bool make_move(WorkingLayout& layout, Attempt& attempt, const Objective& objective) {
    if (attempt.kind == REBUILD && layout.period == attempt.periods.low)
        return rebuild(layout, attempt, objective);
    Shoving shoving = {layout, attempt.moves.most_shoved, attempt.moves.way, Objective::HAS_ROWS};
    if (!put_down(shoving, attempt, objective) || !shoving.finish()) return false;
    objective.lifted(layout, attempt);
    FOR(k, 0, layout.changes) objective.placed(layout, attempt, layout.log()[k].machine);
    return true;
}

// A machine goes to a place outright. One that stands there takes the place that it leaves.

// One of its rests, or a place near or far. It is the same in all the move's periods.
template <class Objective>
DEVICE Place draw_target(const WorkingLayout& layout, Attempt& attempt, const Objective& objective,
                         int machine) {
    constexpr int NEARBY = Objective::RESTS, ANYWHERE = NEARBY + 1;
    int kind = attempt.random.below(ANYWHERE + 1);
    Place rest = kind < NEARBY ? objective.rest(layout, attempt, machine, kind) : nowhere();
    if (is_placed(rest)) return is_in_area(layout, rest) ? rest : nowhere();
    bool is_first_period = layout.period == attempt.periods.low;
    Place now = is_first_period ? layout.places()[machine]
                                : layout.during(attempt.periods.low).place_before(machine);
    Box nearby = common_part(grown(box_of({now.x, now.y}), attempt.moves.side), layout.area);
    Cell cell = cell_in(kind == NEARBY ? nearby : layout.area, attempt.random);
    int turn = attempt.random.below(layout.shop.machines[machine].turns);
    return place_at(layout, machine, orientation_of(layout.shop, machine, turn), cell.x, cell.y);
}

template <class Objective>
DEVICE bool relocate(WorkingLayout& layout, Attempt& attempt, const Objective& objective) {
    const Shop& shop = layout.shop;
    int machine = attempt.choose_machine(layout);
    Place from = layout.places()[machine], to = draw_target(layout, attempt, objective, machine);
    if (!is_placed(to)) return false;
    if (!differ(from, to)) return true;
    int occupant = -1;
    layout.each_touching(body_of(shop, to), [&](int other) {
        if (other != machine && layout.may_move(other)) occupant = other;
    });
    layout.move(machine, to);
    if (occupant < 0) return true;
    Place away = fit_into(layout, occupant, body_of(shop, from), attempt.random.bits() >> 16);
    if (is_placed(away)) layout.move(occupant, away);
    return is_placed(away);
}

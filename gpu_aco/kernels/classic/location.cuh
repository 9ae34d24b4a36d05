// Where to place a machine: 5.5 and 5.6. Scores are reduced as they are made, a row at a time,
// and a row whose bound shows that it has no slot on the wheel is never scored.

// The top score. A row that gets scored has its bound replaced by its true top.
DEVICE float find_top(const Ant& ant, const Scoring& scoring) {
    const Shop& shop = ant.shop;
    Floats highest = splat(NO_SCORE);
    FOR_PACKS(i, scoring.turns * shop.y_pitch)
        highest = higher(highest, load(ant.bounds(0) + i));
    float highest_bound = pack_max(highest);
    float top = scoring.home;

    // The most promising rows go first, in the hope of a top that rules out most others.
    ROLLED for (int pass = 0; pass < 2 && highest_bound > NO_SCORE; ++pass) {
        float least_bound = pass == 0 ? highest_bound - 0.001f : NO_SCORE;
        FOR(turn, 0, scoring.turns) {
            FOR_PACKS(y, shop.height) {
                Floats bounds = load(ant.bounds(turn) + y);
                unsigned rows = ballot(bounds > higher(top, least_bound));
                if (!rows) continue;
                ROLLED for (; rows; rows &= rows - 1) {
                    int row = lowest_bit(rows);
                    float found = row_top(floor_row(ant, scoring, turn, y + row));
                    bounds = iota() == row ? splat(found) : bounds;
                    top = higher(top, found);
                    rows &= ballot(bounds > top) | 1u << row;
                }
                store(ant.bounds(turn) + y, bounds);
            }
        }
    }
    return top;
}

// Gives each row that has a chance its slot in ant.wheel(), and returns their total width.
DEVICE i64 fill_wheel(const Ant& ant, const Scoring& scoring, Wheel wheel) {
    i64 total = 0;
    int slots = 0;
    FOR(turn, 0, scoring.turns) {
        FOR_PACKS(y, ant.shop.height) {
            unsigned rows = ballot(load(ant.bounds(turn) + y) >= wheel.lowest());
            ROLLED for (; rows; rows &= rows - 1, ++slots) {
                int row = y + lowest_bit(rows);
                total += row_width(floor_row(ant, scoring, turn, row), wheel);
                if (leader()) ant.wheel()[slots] = {total, turn, row};
            }
        }
    }
    SYNC();
    return total;
}

// The chosen place, or nowhere if the machine does not fit.
DEVICE Place choose_location(const Ant& ant, int machine, StepRandom random) {
    Scoring scoring = prepare_scoring(ant, machine);
    Wheel wheel = {find_top(ant, scoring), is_greedy(ant.coefficients, random(PLACE_RULE))};
    if (wheel.top <= NO_SCORE) return nowhere();

    i64 floor_width = fill_wheel(ant, scoring, wheel);
    i64 home_width = 0;
    if (scoring.home > NO_SCORE) home_width = pack_sum(wheel.widths(splat(scoring.home))) / PACK;
    i64 target = spin(random(PLACE_SPIN), floor_width + home_width);
    if (target >= floor_width) return home_of(ant.shop, machine);

    int index = 0;
    while (ant.wheel()[index].end <= target) ++index;
    Slot slot = ant.wheel()[index];
    if (index) target -= ant.wheel()[index - 1].end;
    int x = row_pick(floor_row(ant, scoring, slot.turn, slot.y), wheel, target);
    return {orientation_of(ant.shop, machine, slot.turn), x, slot.y, -1};
}

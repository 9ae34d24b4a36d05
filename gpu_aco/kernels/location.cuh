// Where to place a machine: 5.5 and 5.6. Scores are reduced as they are made, a row at a time,
// and a row whose bound shows that it has no slot on the wheel is never scored.

// The top score. A row that gets scored has its bound replaced by its true top.
DEVICE float find_top(const Ant& ant, const Scoring& s) {
    const Colony& c = ant.c;
    Floats highest = splat(NO_SCORE);
    FOR_PACKS(i, s.orientations * c.y_pitch)
        highest = higher(highest, load(ant.bounds(0) + i));
    float lead = pack_max(highest), top = s.home;

    // The most promising rows go first, in the hope of a top that rules out most others.
    ROLLED for (int pass = 0; pass < 2 && lead > NO_SCORE; ++pass) {
        FOR(o, 0, s.orientations) {
            FOR_PACKS(y, c.height) {
                Floats bounds = load(ant.bounds(o) + y);
                unsigned rows = ballot(bounds > higher(top, pass ? NO_SCORE : lead - 0.001f));
                if (!rows) continue;
                ROLLED for (; rows; rows &= rows - 1) {
                    int row = lowest_bit(rows);
                    float found = row_top(floor_row(ant, s, o, y + row));
                    bounds = iota() == row ? splat(found) : bounds;
                    top = higher(top, found);
                    rows &= ballot(bounds > top) | 1u << row;
                }
                store(ant.bounds(o) + y, bounds);
            }
        }
    }
    return top;
}

// The chosen place; its plane is -1 when the machine fits nowhere.
DEVICE Place choose_location(const Ant& ant, int machine, u64 key, int step) {
    const Colony& c = ant.c;
    Scoring s = prepare_scoring(ant, machine);
    Wheel wheel = {find_top(ant, s), is_greedy(c, draw(key, step, PLACE_RULE))};
    if (wheel.top <= NO_SCORE) return {-1, -1, -1, -1};

    i64 total = 0;
    int slots = 0;
    FOR(o, 0, s.orientations) {
        FOR_PACKS(y, c.height) {
            unsigned rows = ballot(load(ant.bounds(o) + y) >= wheel.lowest());
            ROLLED for (; rows; rows &= rows - 1, ++slots) {
                int row = y + lowest_bit(rows);
                total += row_width(floor_row(ant, s, o, row), wheel);
                if (leader()) ant.wheel()[slots] = {total, o, row};
            }
        }
    }
    SYNC();

    i64 home_width = s.home > NO_SCORE ? pack_sum(wheel.widths(splat(s.home))) / PACK : 0;
    i64 target = spin(draw(key, step, PLACE_SPIN), total + home_width);
    if (target >= total) return home_of(c, machine);
    int k = 0;
    while (ant.wheel()[k].end <= target) ++k;
    Slot slot = ant.wheel()[k];
    if (k) target -= ant.wheel()[k - 1].end;
    int x = row_pick(floor_row(ant, s, slot.orientation, slot.y), wheel, target);
    return {c.machines[machine].first_plane + slot.orientation, x, slot.y, -1};
}

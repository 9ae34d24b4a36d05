// Refining a plan: a layout for each period. A move is made alike in every period of a run, and
// pays for what it changes toward the periods on both sides.

constexpr int LONGEST_STRETCH = 6;  // periods by which a run may grow to where its machine moves

DEVICE bool differs(Place a, Place b) { return a.plane != b.plane || a.x != b.x || a.y != b.y; }

struct Run { int first, end; };

struct Plan {
    const Colony& c;
    u8* scratch;

    DEVICE Draft period(int t) const { return {{c, scratch + t * c.period_bytes}, 0, 0, 0, t}; }
    DEVICE Place place(int t, int m) const { return period(t).places()[m]; }
    DEVICE int& logged(int t) const { return period(t).tally().last; }

    // Whether machine m moves to get to a place for period t.
    DEVICE bool arrives(int t, int m, Place at) const {
        return t ? differs(at, place(t - 1, m)) : at.plane >= c.count && c.machines[m].stands;
    }

    // What its moves to and from that place cost.
    DEVICE i64 moving(int t, int m, Place at) const {
        bool leaves = t + 1 < c.periods && differs(at, place(t + 1, m));
        return (arrives(t, m, at) + leaves) * c.prices[m];
    }

    DEVICE bool keeps_limit(Run run) const {
        FOR(t, run.first, c.max_moves < c.movable ? lesser(run.end + 1, c.periods) : 0) {
            i64 moved = 0;
            FOR_LANES(m, 0, c.movable) moved += arrives(t, m, place(t, m));
            if (team_sum(moved) > c.max_moves) return false;
        }
        return true;
    }

    // Mostly short. Half the time, an end stretches over the periods in which machine m stays.
    DEVICE Run draw_run(Dice& dice, int m) const {
        int length = lesser(2048 / (1 + dice.below(1024)) - 1, c.periods);
        int first = dice.below(c.periods + 1 - length), end = first + length, ends = dice.below(4);
        int lowest = ends & 1 ? greater(first - LONGEST_STRETCH, 0) : first;
        int highest = ends & 2 ? lesser(end + LONGEST_STRETCH, c.periods) : end;
        ROLLED while (first > lowest && !arrives(first, m, place(first, m))) --first;
        ROLLED while (end < highest && !arrives(end, m, place(end, m))) ++end;
        return {first, end};
    }

    // For machine m: where it stands before the run or after it, or a place near or far.
    DEVICE Place draw_target(Dice& dice, int m, Run run) const {
        const Machine& machine = c.machines[m];
        int kind = dice.below(4);
        if (kind == 0 && run.first) return place(run.first - 1, m);
        if (kind == 0 && machine.can_stay) return home_of(c, m);
        if (kind == 1 && run.end < c.periods) return place(run.end, m);
        Place at = place(run.first, m);
        Box near = widened(c, {at.x, at.y, at.x + 1, at.y + 1}, c.side);
        Cell cell = cell_in(dice, kind == 2 ? near : Box{0, 0, c.width, c.height});
        return settle(c, m, machine.first_plane + dice.below(machine.planes), cell.x, cell.y);
    }
};

// Machine m goes to a place. One that stands there takes the place that m leaves.
DEVICE bool try_relocate(Draft& d, int m, Place to, Dice& dice) {
    const Colony& c = d.c;
    Place from = d.places()[m];
    if (to.plane < 0) return false;
    if (!differs(from, to)) return true;
    int other = -1;
    d.each_touching(body_of(c, to), [&](int k) { other = k == m ? other : k; });
    d.remember(m);
    d.shift(m, to);
    if (other >= 0) {
        Place away = fit_into(c, other, body_of(c, from), dice.bits());
        if (away.plane < 0) return false;
        d.remember(other);
        d.shift(other, away);
    }
    return d.changes_are_legal();
}

DEVICE void refine_plan(const Colony& c, int ant, u8* scratch) {
    Ledger ledger = Ledger::of(c, ant);
    Plan plan = {c, scratch};
    const Place* layouts = c.layouts + (i64)ant * c.layout_size;
    FOR(t, 0, c.periods) open_draft(c, layouts + t * c.count, plan.period(t).scratch);
    u64 key = ant_key(c, ant);
    const Judge any_cost = {-NO_SCORE, 0};

    FOR(step, c.first_step, c.end_step) {
        Opening opening = Opening::of(key, step);
        Dice first_dice = {opening.random};
        int slide = opening.kind() - c.swap_share, push = slide - c.slide_share;
        int m = opening.first(c.movable);
        if (slide < 0) m = c.by_size[m];
        Run run = plan.draw_run(first_dice, m);
        Place target = push < c.push_share ? Place{} : plan.draw_target(first_dice, m, run);

        i64 delta = 0;
        bool legal = true;
        int reached = run.first;
        ROLLED for (; legal && reached < run.end; ++reached) {
            Draft d = plan.period(reached);
            Dice dice = first_dice;
            legal = slide < 0             ? try_swap(d, opening, dice, any_cost)
                    : push < 0            ? try_slide(d, opening, dice, any_cost)
                    : push < c.push_share ? try_push(d, opening, dice, any_cost)
                                          : try_relocate(d, m, target, dice);
            if (leader()) plan.logged(reached) = d.changes;
            delta += d.delta;
            FOR(k, 0, legal ? d.changes : 0) {
                Change old = d.log()[k];
                delta += plan.moving(reached, old.machine, d.places()[old.machine]) -
                         plan.moving(reached, old.machine, {old.plane, old.x, old.y, -1});
            }
        }
        SYNC();
        float allowance = c.temperature * surprise(opening.luck());
        if (legal && (float)delta <= allowance && plan.keeps_limit(run)) {
            ledger.add(delta, plan.period(0).places(), true);
            continue;
        }
        FOR(t, run.first, reached) {
            Draft d = plan.period(t);
            d.changes = plan.logged(t);
            d.undo();
        }
    }
    ledger.close(plan.period(0).places());
}

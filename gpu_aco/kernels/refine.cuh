// The refining colony: ants anneal their layouts, and good ants replace bad ones.

// From a team's scratch, where each period has a part of its own.
DEVICE void store_layout(const Colony& c, Place* to, const Place* from) {
    FOR(t, 0, c.periods)
        FOR_LANES(m, 0, c.count)
            to[t * c.count + m] = ((const Place*)((const u8*)from + t * c.period_bytes))[m];
}

DEVICE Draft open_draft(const Colony& c, const Place* layout, u8* scratch) {
    Draft d = {{c, scratch}, 0, 0, 0, 0};
    i64 moved = 0;
    FOR_LANES(m, 0, c.count) {
        Place place = layout[m];
        d.write(m, {place.plane, place.x, place.y, -1});
        moved += place.plane >= c.count && c.machines[m].stands;
    }
    FOR_LANES(m, c.count, c.count_pitch) d.ports(0, 0)[m] = d.ports(0, 1)[m] = 0;
    d.moved = (int)team_sum(moved);
    SYNC();
    return d;
}

// An ant's cost through one launch. A layout that beats every one known becomes the ant's find.
struct Ledger {
    const Colony& c;
    int ant;
    i64 cost, known, found;

    DEVICE static Ledger of(const Colony& c, int ant) {
        return {c, ant, c.costs[ant], c.costs[c.ants], c.find_costs[ant]};
    }

    DEVICE void add(i64 delta, const Place* places, bool counts) {
        cost += delta;
        if (cost >= known || cost >= found || !counts) return;
        found = cost;
        store_layout(c, c.finds + (i64)ant * c.layout_size, places);
    }

    DEVICE void close(const Place* places) const {
        store_layout(c, c.layouts + (i64)ant * c.layout_size, places);
        if (leader()) c.costs[ant] = cost, c.find_costs[ant] = found;
    }
};

// Moves first_step to end_step of one ant.
DEVICE void refine(const Colony& c, int ant, u8* scratch) {
    Ledger ledger = Ledger::of(c, ant);
    Draft d = open_draft(c, c.layouts + (i64)ant * c.count, scratch);
    u64 key = ant_key(c, ant);

    FOR(step, c.first_step, c.end_step) {
        Opening opening = Opening::of(key, step);
        Dice dice = {opening.random};
        Judge judge = {c.temperature * surprise(opening.luck()), d.moved};
        d.delta = 0, d.changes = 0;
        int kind = opening.kind();
        bool kept = (kind -= c.swap_share) < 0    ? try_swap(d, opening, dice, judge)
                    : (kind -= c.slide_share) < 0 ? try_slide(d, opening, dice, judge)
                    : kind < c.push_share         ? try_push(d, opening, dice, judge)
                                                  : try_rebuild(d, opening, dice, judge);
        if (kept) {
            ledger.add(d.delta, d.places(), d.moved <= c.max_moves);
            SYNC();
        } else {
            d.moved = judge.moved_before;
            if (d.changes) d.undo();
        }
    }
    ledger.close(d.places());
}

// Ants meet in pairs. The dearer takes the other's layout, the more likely the wider the gap.
DEVICE void select_ants(const Colony& c, int pair, u8*) {
    Dice pairing = {ant_key(c, c.ants)}, dice = {ant_key(c, c.ants + 1 + pair)};
    int turn = pairing.below(c.ants);
    int a = (turn + pair) % c.ants, b = (turn + c.ants - 1 - pair) % c.ants;
    int winner = c.costs[a] <= c.costs[b] ? a : b, loser = a + b - winner;
    i64 cost = c.costs[winner];
    if ((float)(c.costs[loser] - cost) * c.selection <= surprise(dice.below(1 << 22))) return;
    FOR_LANES(k, 0, c.layout_size)
        c.layouts[(i64)loser * c.layout_size + k] = c.layouts[(i64)winner * c.layout_size + k];
    SYNC();
    if (leader()) c.costs[loser] = cost;
}

// An ant's cost through one launch. A layout that beats every one known becomes the ant's find.

struct CostTracker {
    const Shop& shop;
    const LayoutScratch& at;
    const u8* scratch;
    Ants& ants;
    int ant;
    bool writes;  // in a crew, only the first team does
    i64 cost = ants.costs[ant];
    i64 to_beat = cheaper(ants.find_costs[ant], ants.costs[ants.count]);

    DEVICE static i64 cheaper(i64 a, i64 b) { return a < b ? a : b; }

    DEVICE const Place* stored_layout() const { return ants.layouts + (i64)ant * shop.layout_size; }

    DEVICE void keep_if_best() {
        if (!writes || cost >= to_beat) return;
        to_beat = cost;
        copy_layout(ants.finds + (i64)ant * shop.layout_size);
    }

    // Hands the layout and its cost back to the colony.
    DEVICE void finish() {
        if (!writes) return;
        copy_layout(ants.layouts + (i64)ant * shop.layout_size);
        if (!leader()) return;
        ants.costs[ant] = cost;
        if (to_beat < ants.costs[ants.count]) ants.find_costs[ant] = to_beat;
    }

    DEVICE void copy_layout(Place* to) const {
        FOR(period, 0, shop.periods) {
            const Place* places = (const Place*)(scratch + period * at.period_bytes + at.places);
            FOR_LANES(machine, 0, shop.count) to[period * shop.count + machine] = places[machine];
        }
    }
};

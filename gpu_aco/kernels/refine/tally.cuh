// How often one task tries each kind of move, and keeps it.

struct Tally {
    u64 tried[MOVE_KINDS], kept[MOVE_KINDS];

    // One to count in the scratch, from the next SYNC on.
    DEVICE static Tally& begun(const LayoutScratch& at, u8* scratch) {
        Tally& tally = *(Tally*)(scratch + at.tally);
        FOR_LANES(kind, 0, MOVE_KINDS) tally.tried[kind] = tally.kept[kind] = 0;
        return tally;
    }

    // A crew tries some steps twice, so these are counted from the draws.
    template <bool HAS_ROWS>
    DEVICE void count_tried(const WorkingLayout& layout, const Moves& moves, const Heat& heat,
                            u64 key, const Steps& steps) {
        FOR_LANES(step, steps.first, steps.end)
            team_add(tried + MoveDraw::at(key, step).kind<HAS_ROWS>(layout, moves, heat), 1);
    }

    DEVICE void add_to(Tallies& tallies, int task) const {
        SYNC();
        FOR_LANES(kind, 0, MOVE_KINDS) {
            tallies.tried[task * MOVE_KINDS + kind] += tried[kind];
            tallies.kept[task * MOVE_KINDS + kind] += kept[kind];
        }
    }
};

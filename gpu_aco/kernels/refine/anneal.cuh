// One ant anneals its layout, or one region of it.

// The moves that put machines down regardless of the others, or set one going.
DEVICE bool begin_shoving(MoveKind kind, Shoving& shoving, Attempt& attempt) {
    switch (kind) {
        case SWAP: return swap(shoving.draft, attempt);
        case SLIDE: return slide(shoving.draft, attempt);
        case LEAP: return leap(shoving.draft, attempt);
        default: return push(shoving, attempt);
    }
}

// Whether the move is legal, changes something, and is accepted.
DEVICE bool try_move(Draft& draft, Attempt& attempt, const LayoutTrails& trails) {
    draft.delta = 0;
    draft.changes = 0;
    MoveKind kind = choose_move(attempt.moves, attempt.heat, attempt.draw);
    if (kind == REBUILD) {
        if (!rebuild(draft, attempt, TodaysPrices{draft.shop})) return false;
    } else {
        Shoving shoving = Shoving::for_move(draft, attempt);
        bool is_legal = kind == FOLLOW ? follow(draft, attempt, trails)
                                       : begin_shoving(kind, shoving, attempt) && shoving.finish();
        if (!is_legal) return false;
        charge_all(draft);
    }
    return attempt.accepts(draft) && draft.has_changed();
}

// crew.cuh says what a chain does.
struct LayoutChain {
    struct Outcome {
        i64 delta;
        int changes, moved;
    };

    Draft& draft;
    CostTracker& tracker;
    const Moves& moves;
    const Heat& heat;
    const LayoutTrails& trails;
    u64 key;
    int moved_before = 0;

    DEVICE Attempt attempt_for(Ticket ticket) {
        MoveDraw draw = MoveDraw::at(key, ticket.step());
        moved_before = draft.moved;
        return {moves, heat, ticket, draw, {draw.bits}, draw.allowance(heat), moved_before};
    }

    DEVICE Outcome outcome() const { return {draft.delta, draft.changes, draft.moved}; }

    DEVICE bool attempt(Ticket ticket) {
        Attempt attempt = attempt_for(ticket);
        bool is_made = try_move(draft, attempt, trails);
        if (is_made) leave_outcome(draft.at, draft.scratch, outcome());
        else take_back();
        return is_made;
    }

    DEVICE void take_back() {
        draft.moved = moved_before;
        draft.undo();
    }

    DEVICE void copy(u8* scratch) {
        Outcome theirs = outcome_in<Outcome>(draft.at, scratch);
        draft.copy_changes(scratch, theirs.changes);
        draft.delta = theirs.delta;
        draft.moved = theirs.moved;
    }

    // One region's changes do not tell what the whole layout costs.
    DEVICE void keep() {
        tracker.cost += draft.delta;
        if (moves.regions == 1 && draft.moved <= moves.max_moves) tracker.keep_if_best();
    }
};

// The tasks are each ant's regions.
CREW_KERNEL void refine(int task, u8* scratch, const Shop& shop, const Coefficients& coefficients,
                        const LayoutTrails& trails, const Moves& moves, const Heat& heat,
                        const Steps& steps, const DraftScratch& offsets, Ants& ants) {
    int ant = task / moves.regions, index = task % moves.regions;
    bool is_whole = moves.regions == 1;
    u64 key = ant_key(coefficients.seed, steps.iteration, ant);
    Draft draft = {shop, offsets, scratch, 0};
    CostTracker tracker = {shop, offsets, scratch, ants, ant, crew_member() == 0};
    LayoutChain chain = {draft, tracker, moves, heat, trails, is_whole ? key : mix(key + index)};
    const Place* layout = tracker.stored_layout();
    Place* latest = ants.latest + (is_whole ? 0 : (i64)ant * shop.count);
    Region region = region_of(shop, layout, moves.regions, index, key);
    load_region(draft, region, layout, is_whole || steps.first == 0 ? layout : latest);
    if (!draft.movable) return;
    anneal_together(chain, steps, offsets, scratch);
    if (is_whole) tracker.finish();
    else if (tracker.writes) store_region(draft, latest);
}

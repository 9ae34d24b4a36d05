// The annealing chain: draw a move, make it, price it, and keep it or take it back.
// crew.cuh says how a crew advances it.

// Of a move that is kept. It is all that the rest of a crew needs, beside the changes.
struct Outcome {
    i64 rise;
    Span periods;
    int moves_left;
    MoveKind kind;
    bool is_rough;

    DEVICE static Outcome of(const Attempt& kept) {
        return {kept.rise, kept.periods, kept.moves_left, kept.kind, kept.is_rough};
    }
};

template <class Objective> struct Chain {
    WorkingLayout& layout;
    const Objective& objective;
    const Conditions& conditions;
    CostTracker& tracker;
    Tally& tally;
    u64 key;
    int moves_left = objective.moves_left(layout, conditions.moves);
    Outcome outcome = {};

    DEVICE bool attempt(Ticket ticket) {
        MoveDraw draw = MoveDraw::at(key, ticket.step());
        MoveKind kind = draw.kind<Objective::HAS_ROWS>(layout, conditions.moves, conditions.heat);
        Attempt attempt = {conditions, ticket, draw, moves_left, kind};
        objective.begin(layout, attempt);
        bool is_kept = make(attempt) && attempt.is_accepted(attempt.slack) && has_changed() &&
                       objective.propose(layout, attempt) && attempt.is_accepted(0.0f);
        if (!is_kept) {
            take_back();
            return false;
        }
        outcome = Outcome::of(attempt);
        if (MOST_CREW > 1 && leader()) *layout.shared_part<Outcome>(layout.at.outcome) = outcome;
        return true;
    }

    // Whether the move is legal in all its periods. Each gets the same random numbers.
    DEVICE bool make(Attempt& attempt) {
        Random random = attempt.random;
        Span periods = attempt.periods;
        FOR(period, periods.low, periods.high) {
            outcome.periods = {periods.low, period + 1};
            attempt.random = random;
            layout.begin(period);
            bool is_legal = make_move(layout, attempt, objective);
            layout.end();
            if (!is_legal) return false;
            objective.made(layout, attempt);
        }
        return true;
    }

    DEVICE bool has_changed() const {
        FOR(period, outcome.periods.low, outcome.periods.high)
            if (layout.during(period).has_changed()) return true;
        return false;
    }

    DEVICE void take_back() const {
        FOR(period, outcome.periods.low, outcome.periods.high) layout.during(period).undo();
    }

    DEVICE void copy(u8* their_scratch) {
        WorkingLayout theirs = {layout.shop, layout.at, their_scratch};
        outcome = *theirs.shared_part<Outcome>(layout.at.outcome);
        FOR(period, outcome.periods.low, outcome.periods.high) {
            layout.during(period).copy_changes(theirs.during(period));
            objective.copy(layout.during(period), theirs.during(period));
        }
    }

    DEVICE void keep() {
        FOR(period, outcome.periods.low, outcome.periods.high)
            objective.commit(layout.during(period));
        moves_left = outcome.moves_left;
        tracker.cost += outcome.rise;
        if (leader()) ++tally.kept[outcome.kind];
        if (!outcome.is_rough) offer();
    }

    // One region's changes do not tell what the whole layout costs.
    DEVICE void offer() {
        if (conditions.moves.regions == 1 && moves_left >= 0) tracker.keep_if_best();
    }
};

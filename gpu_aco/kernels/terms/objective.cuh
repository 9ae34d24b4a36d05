// The cost is a sum of terms. Each is told what a move changes, and adds to the attempt's bill.

// All that a term may answer to. It overrides what concerns it, and keeps its state in the scratch.
struct Term {
    // Whether one region can be priced without the others. _colony/objective.py says the same.
    static constexpr bool SPLITS_BY_REGION = true;
    // Whether it has machines line aisles. Only Hauling does.
    static constexpr bool HAS_ROWS = false;

    // A launch begins.
    DEVICE void open(const WorkingLayout&) const {}
    // A move has been drawn. The term may widen its periods, slack and patience.
    DEVICE void begin(const WorkingLayout&, Attempt&) const {}
    // Quickly and perhaps roughly, what it would add for a machine's going to a place.
    DEVICE i64 guess(const WorkingLayout&, int, Place) const { return 0; }
    // A machine has left its place, or has come to a new one. Its ports have not followed yet.
    DEVICE void lifted(const WorkingLayout&, Attempt&, Change) const {}
    DEVICE void placed(const WorkingLayout&, Attempt&, int) const {}
    // All changes to one period are made, and are legal.
    DEVICE void made(const WorkingLayout&, Attempt&) const {}
    // The move may yet be kept, so work that is dear is worth doing. False rules the move out.
    DEVICE bool propose(const WorkingLayout&, Attempt&) const { return true; }
    // For one period: what another team has proposed is taken over, and what was proposed is kept.
    // A move that is taken back is simply never committed.
    DEVICE void copy(const WorkingLayout&, const WorkingLayout&) const {}
    DEVICE void commit(const WorkingLayout&) const {}
    // The launch ends. Returns what rough moves have left out of the cost.
    DEVICE i64 close(const WorkingLayout&, const Heat&) const { return 0; }
};

// One of the terms prices moving, and has these as well:
//   RESTS, rest(layout, attempt, machine, index)  the places where a machine pays less, if any
//   price_at(layout, attempt, machine, place)     what it pays for a place
//   moves_left(layout, moves)                     as in Attempt
template <class... Terms> struct Objective : Terms... {
    static constexpr bool SPLITS_BY_REGION = (Terms::SPLITS_BY_REGION && ...);
    static constexpr bool HAS_ROWS = (Terms::HAS_ROWS || ...);

    DEVICE void open(const WorkingLayout& layout) const { (Terms::open(layout), ...); }

    DEVICE void begin(const WorkingLayout& layout, Attempt& attempt) const {
        (Terms::begin(layout, attempt), ...);
    }

    DEVICE i64 guess(const WorkingLayout& layout, int machine, Place to) const {
        return (Terms::guess(layout, machine, to) + ...);
    }

    // For all machines in the log.
    DEVICE void lifted(const WorkingLayout& layout, Attempt& attempt) const {
        FOR(k, 0, layout.changes) (Terms::lifted(layout, attempt, layout.log()[k]), ...);
    }

    DEVICE void placed(const WorkingLayout& layout, Attempt& attempt, int machine) const {
        (Terms::placed(layout, attempt, machine), ...);
        layout.update_ports(machine);
    }

    DEVICE void made(const WorkingLayout& layout, Attempt& attempt) const {
        (Terms::made(layout, attempt), ...);
    }

    DEVICE bool propose(const WorkingLayout& layout, Attempt& attempt) const {
        return (Terms::propose(layout, attempt) && ...);
    }

    DEVICE void copy(const WorkingLayout& layout, const WorkingLayout& theirs) const {
        (Terms::copy(layout, theirs), ...);
    }

    DEVICE void commit(const WorkingLayout& layout) const { (Terms::commit(layout), ...); }

    DEVICE i64 close(const WorkingLayout& layout, const Heat& heat) const {
        return (Terms::close(layout, heat) + ...);
    }

    // For a place that is none of its rests.
    DEVICE i64 full_price(const WorkingLayout& layout, const Attempt& attempt, int machine) const {
        return this->price_at(layout, attempt, machine, off_the_floor(layout.shop));
    }
};

template <class... Terms> DEVICE Objective<Terms...> sum_of(Terms... terms) { return {terms...}; }

// One attempt at a move: its random choices, its bill so far, and the annealing rule.

// As in _tuning.py.
enum MoveKind { SWAP, SLIDE, PUSH, LEAP, RELOCATE, FOLLOW, REBUILD, EXCHANGE, REVERSE, MOVE_KINDS };

constexpr int NO_ROW = -1;  // in place of the axis along which a machine lines an aisle

// The choices that every move starts from, cut from one random number.
struct MoveDraw {
    u64 bits;

    DEVICE static MoveDraw at(u64 key, int step) { return {nth_random(key, step)}; }
    DEVICE int share() const { return (int)bits & (SHARES - 1); }
    DEVICE int uniform() const { return (int)(bits >> 10) & ((1 << UNIFORM_BITS) - 1); }
    DEVICE int first(int end) const { return (int)(bits >> 32 & 0xffff) * end >> 16; }
    DEVICE int second(int end) const { return (int)(bits >> 48) * end >> 16; }
    DEVICE int direction() const { return bits >> 48 & 1 ? 1 : -1; }
    DEVICE int reach(int longest) const {  // 1 to longest, mostly short
        return 1 + (int)((bits >> 49) * (bits >> 49) * (u64)longest >> 30);
    }

    DEVICE int machine(const WorkingLayout& layout) const {
        return layout.members()[first(layout.movable)];
    }

    // A machine that lines an aisle has moves of its own.
    template <bool HAS_ROWS>
    DEVICE MoveKind kind(const WorkingLayout& layout, const Moves& moves, const Heat& heat) const {
        bool is_served = HAS_ROWS && layout.shop.machines[machine(layout)].is_served;
        MoveKind drawn = (MoveKind)moves.kinds[is_served * SHARES + share()];
        return drawn == FOLLOW && !heat.follows ? REBUILD : drawn;
    }

    // The rise in cost that this move may bring.
    DEVICE float allowance(const Heat& heat) const {
        return heat.temperature * exponential(uniform());
    }
};

// What holds for all the moves of a launch.
struct Conditions {
    const Moves& moves;
    const Heat& heat;
    const Tuning& tuning;
    const LayoutTrails& trails;
};

struct Attempt : Conditions {
    Ticket ticket;
    MoveDraw draw;
    int moves_left_before;  // machines that may yet leave today's places; below 0, too many have
    MoveKind kind;
    Random random = {draw.bits};  // for the choices beyond the draw's
    float allowance = draw.allowance(heat);

    // The terms may set these as it begins.
    Span periods = {0, 1};  // the move is made alike in each
    float slack = 0.0f;     // what the terms that are priced last may save
    float patience = 0.0f;  // and what else may be saved, beyond what is billed while it is made
    bool is_rough = false;  // whether some term is left out of the bill for now

    // And they keep these up to date.
    i64 rise = 0;
    int moves_left = moves_left_before;

    DEVICE bool had_too_many_moves() const { return moves_left_before < 0; }

    // Whether a move is not worth working out: by a first guess at its cost, and what the rest of
    // it may save, in units of the scale.
    DEVICE bool is_hopeless(i64 guess, float hope) const {
        float affordable = allowance + slack + patience + hope * heat.scale;
        return (float)guess > affordable && !had_too_many_moves();
    }

    // The annealing rule. A layout with too many moves takes any change that has fewer.
    DEVICE bool is_accepted(float leeway) const {
        if (lesser(moves_left, moves_left_before) < 0 && moves_left != moves_left_before)
            return moves_left > moves_left_before;
        return (float)rise <= allowance + leeway;
    }

    DEVICE int choose_machine(const WorkingLayout& layout) const { return draw.machine(layout); }

    // Mostly that of the machine's row, if it has one.
    DEVICE Axis choose_axis(int row_axis) {
        Axis row = row_axis == Y ? Y : X;
        if (row_axis != NO_ROW) return random.below(tuning.leaving_row_one_in) ? row : across(row);
        return random.below(moves.slide_x + moves.slide_y) < moves.slide_x ? X : Y;
    }
};

DEVICE Cell cell_in(Box box, Random& random) {
    int x = box.x0 + random.below(box.x1 - box.x0);
    int y = box.y0 + random.below(box.y1 - box.y0);
    return {x, y};
}

// One attempt at a move: its random choices, and the annealing rule that judges it.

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

    // The rise in cost that this move may bring.
    DEVICE float allowance(const Heat& heat) const {
        return heat.temperature * exponential(uniform());
    }
};

enum MoveKind { SWAP, SLIDE, PUSH, LEAP, RELOCATE, FOLLOW, REBUILD };

DEVICE MoveKind choose_move(const Moves& moves, const Heat& heat, MoveDraw draw) {
    int swaps_end = moves.swap_share;
    int slides_end = swaps_end + moves.slide_share;
    int pushes_end = slides_end + moves.push_share;
    int leaps_end = pushes_end + moves.leap_share;
    int relocations_end = leaps_end + moves.relocate_share;
    if (draw.share() < swaps_end) return SWAP;
    if (draw.share() < slides_end) return SLIDE;
    if (draw.share() < pushes_end) return PUSH;
    if (draw.share() < leaps_end) return LEAP;
    if (draw.share() < relocations_end) return RELOCATE;
    if (draw.share() < relocations_end + heat.follow_share) return FOLLOW;
    return REBUILD;
}

struct Attempt {
    const Moves& moves;
    const Heat& heat;
    Ticket ticket;
    MoveDraw draw;
    Random random;  // for the choices beyond those
    float allowance;
    int moved_before;

    DEVICE bool had_too_many_moves() const { return moved_before > moves.max_moves; }

    // Whether a move is not worth working out: by a first guess at its cost, and what the rest of
    // it may save, in units of the scale.
    DEVICE bool is_hopeless(i64 guess, float hope) const {
        return (float)guess > allowance + hope * heat.scale && !had_too_many_moves();
    }

    // Whether the annealing rule lets the changes stand, if they are legal.
    DEVICE bool accepts(const Draft& draft) const {
        // A layout with too many moves takes any change that has fewer.
        bool too_many = draft.moved > moves.max_moves || had_too_many_moves();
        if (too_many && draft.moved != moved_before) return draft.moved < moved_before;
        return (float)draft.delta <= allowance;
    }
};

DEVICE Cell cell_in(Box box, Random& random) {
    int x = box.x0 + random.below(box.x1 - box.x0);
    int y = box.y0 + random.below(box.y1 - box.y0);
    return {x, y};
}

DEVICE Axis choose_axis(Attempt& attempt) {
    const Moves& moves = attempt.moves;
    return attempt.random.below(moves.slide_x + moves.slide_y) < moves.slide_x ? X : Y;
}

DEVICE int choose_machine(const Draft& draft, const Attempt& attempt) {
    return draft.members()[attempt.draw.first(draft.movable)];
}

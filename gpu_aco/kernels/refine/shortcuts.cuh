// Cheaper ways to make exactly the moves of chain.cuh, on full floors of two special kinds.
// _backends/shortcuts.py says when each applies. No move there can break a rule, and each can be
// costed without being made, so the lanes try successive moves at once and the first kept one wins.

template <class FullFloor>
DEVICE void anneal_full(int ant, u8* scratch, const Shop& shop, u64 seed, const Moves& moves,
                        const Heat& heat, const Steps& steps, const LayoutScratch& offsets,
                        Ants& ants, Tallies& tallies) {
    CostTracker tracker = {shop, offsets, scratch, ants, ant, true};
    Place* places = (Place*)(scratch + offsets.places);
    FullFloor floor = {shop, moves, places, (int*)(scratch + offsets.shortcut)};
    FOR_LANES(machine, 0, shop.count) {
        places[machine] = tracker.stored_layout()[machine];
        places[machine].next = -1;
    }
    SYNC();
    floor.prepare();
    SYNC();
    u64 key = ant_key(seed, steps.iteration, ant);
    if (steps.first == 0) tracker.keep_if_best();
    int kept_count = 0;

    ROLLED for (int step = steps.first; step < steps.end; step += LANES) {
        MoveDraw draw = MoveDraw::at(key, step + lane());
        int delta = floor.delta(draw);
        // Most moves fail by so much that a rough logarithm tells.
        int rough = UNIFORM_BITS + 1 - highest_bit(draw.uniform() + 1);
        bool kept = step + lane() < steps.end && (float)delta <= heat.temperature * (float)rough &&
                    (float)delta <= draw.allowance(heat);
        int winner = team_first(kept);
        if (winner < 0) continue;
        kept_count += floor.apply(MoveDraw::at(key, step + winner));
        tracker.cost += team_take(delta, winner);
        tracker.keep_if_best();
        step += winner + 1 - LANES;
    }
    tracker.finish();
    if (!leader()) return;
    tallies.tried[ant * MOVE_KINDS + FullFloor::KIND] += steps.end - steps.first;
    tallies.kept[ant * MOVE_KINDS + FullFloor::KIND] += kept_count;
}

// Interchangeable machines, which only swap. Handling separates by axis, so a table holds each
// machine's cost in each column and row, less its cost in the first.
struct FullGrid {
    static constexpr MoveKind KIND = SWAP;
    const Shop& shop;
    const Moves& moves;
    Place* places;
    int* table;  // [column or width + row, count_pitch]

    DEVICE int* line(int index) const { return table + index * shop.count_pitch; }
    DEVICE const int* flows(int machine) const { return shop.matrix + machine * shop.count_pitch; }

    DEVICE void prepare() const {
        Cell offset = port_offset(shop, places[0].orientation, FIRST_PORT);
        FOR(index, 0, shop.width + shop.height) {
            bool is_column = index < shop.width;
            Axis axis = is_column ? X : Y;
            int first = along(axis, offset);
            int here = first + (is_column ? index : index - shop.width) * shop.resolution;
            int* costs = line(index);
            FOR_PACKS(k, shop.count) store(costs + k, Ints{});
            FOR(other, 0, shop.count) {
                int port = along(axis, port_of(shop, places[other], FIRST_PORT));
                int further = distance(here, port) - distance(first, port);
                FOR_PACKS(k, shop.count)
                    store(costs + k, load(costs + k) + further * load(flows(other) + k));
            }
        }
    }

    // What the table says of one machine's going from one place to another.
    DEVICE int rise(int machine, Place from, Place to) const {
        return (line(to.x)[machine] - line(from.x)[machine]) +
               (line(shop.width + to.y)[machine] - line(shop.width + from.y)[machine]);
    }

    DEVICE int delta(MoveDraw draw) const {
        int first = draw.first(shop.movable);
        int second = second_rank(shop.movable, moves.swap_reach, draw);
        Place from = places[first], to = places[second];
        int apart = (magnitude(from.x - to.x) + magnitude(from.y - to.y)) * shop.resolution;
        return rise(first, from, to) + rise(second, to, from) + 2 * flows(first)[second] * apart;
    }

    // The first machine goes from line `from` to line `to`, and the second the other way.
    DEVICE void update(int first, int second, int from, int to, int end) const {
        if (from == to) return;
        int low = lesser(from, to), high = greater(from, to);
        int scale = (from < to ? -2 : 2) * shop.resolution;
        FOR_PACKS(k, shop.movable) {
            Ints slope = (load(flows(first) + k) - load(flows(second) + k)) * scale;
            Ints gain = {};
            FOR(i, low + 1, high + 1) {
                gain += slope;
                store(line(i) + k, load(line(i) + k) + gain);
            }
            FOR(i, high + 1, end) store(line(i) + k, load(line(i) + k) + gain);
        }
    }

    // Whether that changed anything.
    DEVICE bool apply(MoveDraw draw) const {
        int first = draw.first(shop.movable);
        int second = second_rank(shop.movable, moves.swap_reach, draw);
        Place from = places[first], to = places[second];
        SYNC();
        update(first, second, from.x, to.x, shop.width);
        update(first, second, shop.width + from.y, shop.width + to.y, shop.width + shop.height);
        if (leader()) {
            places[first] = {from.orientation, to.x, to.y, -1};
            places[second] = {to.orientation, from.x, from.y, -1};
        }
        SYNC();
        return true;
    }
};

// One row without gaps, in which machines only slide. A slide is a chain of exchanges between
// neighbours, each costed from the two machines' balance: flow to the left less flow to the right.
struct FullRow {
    static constexpr MoveKind KIND = SLIDE;
    const Shop& shop;
    const Moves& moves;
    Place* places;
    int* memory;

    DEVICE int* order() const { return memory; }                     // [rank]
    DEVICE int* ranks() const { return memory + shop.count_pitch; }  // [machine], like the rest
    DEVICE int* balances() const { return memory + 2 * shop.count_pitch; }
    DEVICE int* lengths() const { return memory + 3 * shop.count_pitch; }

    DEVICE void prepare() const {
        FOR_LANES(machine, 0, shop.movable) {
            int rank = 0;
            int balance = 0;
            FOR(other, 0, shop.movable) {
                bool is_left = places[other].x < places[machine].x;
                int flow = shop.matrix[machine * shop.count_pitch + other];
                rank += is_left;
                balance += is_left ? flow : -flow;
            }
            order()[rank] = machine;
            ranks()[machine] = rank;
            balances()[machine] = balance;
            lengths()[machine] = shop.orientations[places[machine].orientation].width;
        }
    }

    // Calls pass(rank, machine, flow with it) for each machine that the slide passes.
    template <class Pass> DEVICE void walk(MoveDraw draw, Pass pass) const {
        int leaper = shop.by_size[draw.first(shop.movable)];
        int reach = draw.reach(moves.slide_x);
        int rank = ranks()[leaper] + draw.direction();
        ROLLED while (reach > 0 && (unsigned)rank < (unsigned)shop.movable) {
            int other = order()[rank];
            reach -= lengths()[other];
            pass(rank, other, shop.matrix[leaper * shop.count_pitch + other]);
            rank += draw.direction();
        }
    }

    DEVICE int delta(MoveDraw draw) const {
        int leaper = shop.by_size[draw.first(shop.movable)];
        int direction = draw.direction();
        int behind = direction * balances()[leaper];
        int leapers_rise = 0;
        int passed_balance = 0;
        walk(draw, [&](int, int other, int flow) {
            leapers_rise += lengths()[other] * (behind + flow);
            passed_balance += direction * balances()[other] - flow;
            behind += 2 * flow;
        });
        return (leapers_rise - lengths()[leaper] * passed_balance) * shop.resolution;
    }

    DEVICE bool apply(MoveDraw draw) const {
        int leaper = shop.by_size[draw.first(shop.movable)];
        int direction = draw.direction();
        bool has_room = contains({0, shop.movable}, ranks()[leaper] + direction);
        SYNC();
        if (leader()) {
            walk(draw, [&](int rank, int other, int flow) {
                order()[rank - direction] = other;
                order()[rank] = leaper;
                ranks()[other] = rank - direction;
                ranks()[leaper] = rank;
                balances()[leaper] += 2 * direction * flow;
                balances()[other] -= 2 * direction * flow;
                places[leaper].x += direction * lengths()[other];
                places[other].x -= direction * lengths()[leaper];
            });
        }
        SYNC();
        return has_room;
    }
};

KERNEL void refine_grid(int ant, u8* scratch, const Shop& shop, const Coefficients& coefficients,
                        const Moves& moves, const Heat& heat, const Steps& steps,
                        const LayoutScratch& offsets, Ants& ants, Tallies& tallies) {
    u64 seed = coefficients.seed;
    anneal_full<FullGrid>(ant, scratch, shop, seed, moves, heat, steps, offsets, ants, tallies);
}

KERNEL void refine_row(int ant, u8* scratch, const Shop& shop, const Coefficients& coefficients,
                       const Moves& moves, const Heat& heat, const Steps& steps,
                       const LayoutScratch& offsets, Ants& ants, Tallies& tallies) {
    u64 seed = coefficients.seed;
    anneal_full<FullRow>(ant, scratch, shop, seed, moves, heat, steps, offsets, ants, tallies);
}

// Cheaper ways to make exactly the moves of refine.cuh, on full floors of two special shapes.
// _backends/shortcuts.py says when each applies. No move there can break a rule, and each can be
// costed without being made, so the lanes try successive moves at once and the first kept one wins.

template <class Shape> DEVICE void anneal(const Colony& c, int ant, u8* scratch) {
    Ledger ledger = Ledger::of(c, ant);
    Shape shape = {c, Ant{c, scratch}.places(), (int*)(scratch + c.at_shortcut)};
    FOR_LANES(m, 0, c.count) {
        shape.places[m] = c.layouts[(i64)ant * c.count + m];
        shape.places[m].next = -1;
    }
    SYNC();
    shape.prepare();
    SYNC();
    u64 key = ant_key(c, ant);

    ROLLED for (int step = c.first_step; step < c.end_step; step += LANES) {
        Opening opening = Opening::of(key, step + lane());
        int delta = shape.delta(opening);
        // Most moves fail by so much that a rough logarithm tells.
        int rough = 23 - highest_bit(opening.luck() + 1);
        bool kept = step + lane() < c.end_step && (float)delta <= c.temperature * (float)rough &&
                    (float)delta <= c.temperature * surprise(opening.luck());
        int winner = team_first(kept);
        if (winner < 0) continue;
        shape.apply(Opening::of(key, step + winner));
        ledger.add(team_take(delta, winner), shape.places, true);
        step += winner + 1 - LANES;
    }
    ledger.close(shape.places);
}

// Interchangeable machines, which only swap. Handling separates by axis, so a table holds each
// machine's cost in each column and row, less its cost in the first.
struct GridShape {
    const Colony& c;
    Place* places;
    int* table;  // [column or width + row, count_pitch]

    DEVICE int* line(int index) const { return table + index * c.count_pitch; }
    DEVICE const int* flows(int m) const { return c.matrix + m * c.count_pitch; }

    DEVICE void prepare() const {
        FOR(index, 0, c.width + c.height) {
            bool column = index < c.width;
            int at = (column ? index : index - c.width) * c.resolution;
            const Plane& plane = c.planes[places[0].plane];
            int first = column ? plane.in_x : plane.in_y;
            FOR_PACKS(m, c.count) store(line(index) + m, Ints{});
            FOR(k, 0, c.count) {
                int port = column ? port_x(c, places[k], false) : port_y(c, places[k], false);
                int further = distance(first + at, port) - distance(first, port);
                FOR_PACKS(m, c.count)
                    store(line(index) + m, load(line(index) + m) + further * load(flows(k) + m));
            }
        }
    }

    DEVICE int delta(Opening opening) const {
        int a = opening.first(c.movable), b = second_rank(c, opening);
        Place p = places[a], q = places[b];
        const int *px = line(p.x), *py = line(c.width + p.y);
        const int *qx = line(q.x), *qy = line(c.width + q.y);
        int apart = (magnitude(p.x - q.x) + magnitude(p.y - q.y)) * c.resolution;
        return (qx[a] - px[a]) + (qy[a] - py[a]) + (px[b] - qx[b]) + (py[b] - qy[b]) +
               2 * flows(a)[b] * apart;
    }

    // Machine a goes from line `from` to line `to`, and b the other way.
    DEVICE void update(int a, int b, int from, int to, int end) const {
        if (from == to) return;
        int low = lesser(from, to), high = greater(from, to);
        int scale = (from < to ? -2 : 2) * c.resolution;
        FOR_PACKS(m, c.movable) {
            Ints slope = (load(flows(a) + m) - load(flows(b) + m)) * scale, gain = {};
            FOR(i, low + 1, high + 1) store(line(i) + m, load(line(i) + m) + (gain += slope));
            FOR(i, high + 1, end) store(line(i) + m, load(line(i) + m) + gain);
        }
    }

    DEVICE void apply(Opening opening) const {
        int a = opening.first(c.movable), b = second_rank(c, opening);
        Place p = places[a], q = places[b];
        SYNC();
        update(a, b, p.x, q.x, c.width);
        update(a, b, c.width + p.y, c.width + q.y, c.width + c.height);
        if (leader()) places[a] = {p.plane, q.x, q.y, -1}, places[b] = {q.plane, p.x, p.y, -1};
        SYNC();
    }
};

// One row without gaps, in which machines only slide. A slide is a chain of exchanges between
// neighbours, each costed from the two machines' balance: flow to the left less flow to the right.
struct RowShape {
    const Colony& c;
    Place* places;
    int* memory;

    DEVICE int* order() const { return memory; }                        // [rank]
    DEVICE int* ranks() const { return memory + c.count_pitch; }        // [machine], like the rest
    DEVICE int* balances() const { return memory + 2 * c.count_pitch; }
    DEVICE int* lengths() const { return memory + 3 * c.count_pitch; }

    DEVICE void prepare() const {
        FOR_LANES(m, 0, c.movable) {
            int rank = 0, balance = 0;
            FOR(k, 0, c.movable) {
                bool left = places[k].x < places[m].x;
                rank += left;
                balance += (left ? 1 : -1) * c.matrix[m * c.count_pitch + k];
            }
            order()[rank] = m, ranks()[m] = rank, balances()[m] = balance;
            lengths()[m] = c.planes[places[m].plane].width;
        }
    }

    // Calls pass(rank, machine, flow with it) for each machine that the slide passes.
    template <class Pass> DEVICE void walk(Opening opening, Pass pass) const {
        int m = opening.first(c.movable), way = opening.forward() ? 1 : -1;
        int reach = opening.reach(c.slide_x), rank = ranks()[m] + way;
        ROLLED for (; reach > 0 && (unsigned)rank < (unsigned)c.movable; rank += way) {
            int k = order()[rank];
            reach -= lengths()[k];
            pass(rank, k, c.matrix[m * c.count_pitch + k]);
        }
    }

    DEVICE int delta(Opening opening) const {
        int m = opening.first(c.movable), way = opening.forward() ? 1 : -1;
        int behind = way * balances()[m], own = 0, theirs = 0;
        walk(opening, [&](int, int k, int flow) {
            own += lengths()[k] * (behind + flow);
            theirs += way * balances()[k] - flow;
            behind += 2 * flow;
        });
        return (own - lengths()[m] * theirs) * c.resolution;
    }

    DEVICE void apply(Opening opening) const {
        int m = opening.first(c.movable), way = opening.forward() ? 1 : -1;
        SYNC();
        if (leader()) {
            walk(opening, [&](int rank, int k, int flow) {
                order()[rank - way] = k, ranks()[k] = rank - way;
                order()[rank] = m, ranks()[m] = rank;
                balances()[m] += 2 * way * flow, balances()[k] -= 2 * way * flow;
                places[m].x += way * lengths()[k], places[k].x -= way * lengths()[m];
            });
        }
        SYNC();
    }
};

DEVICE void refine_grid(const Colony& c, int ant, u8* memory) { anneal<GridShape>(c, ant, memory); }
DEVICE void refine_row(const Colony& c, int ant, u8* memory) { anneal<RowShape>(c, ant, memory); }

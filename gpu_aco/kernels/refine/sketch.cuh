// One ant anneals a sketch: each machine is a point in one of some large bins, and a bin costs the
// square of the area in it. Nothing can jam, so the overall arrangement is found quickly.
//
// The moves of a batch are all judged by the sketch as it was before, each by its own lane.

constexpr int BATCH = 32;

// A machine goes to a bin, and perhaps another takes its place.
struct Hop { int machine, to, other, from; };

struct WorkingSketch {
    const Shop& shop;
    const Tuning& tuning;
    const Sketch& sketch;
    u8* scratch;

    DEVICE Hop* hops() const { return (Hop*)scratch; }                  // [BATCH]
    DEVICE Cell* points() const { return (Cell*)(hops() + BATCH); }     // [machine]: as ports are
    DEVICE int* bins() const { return (int*)(points() + shop.count); }  // [movable]
    DEVICE int* loads() const { return bins() + shop.movable; }         // [bin]

    DEVICE int bin_count() const { return sketch.columns * sketch.rows; }

    DEVICE void load_bins(const int* stored) const {
        FOR_LANES(bin, 0, bin_count()) loads()[bin] = 0;
        FOR_LANES(fixed, shop.movable, shop.count)
            points()[fixed] = port_of(shop, home_of(shop, fixed), FIRST_PORT);
        SYNC();
        if (leader()) FOR(machine, 0, shop.movable) enter(machine, stored[machine]);
        SYNC();
    }

    DEVICE Cell centre(int bin) const {
        return {sketch.centres[2 * bin], sketch.centres[2 * bin + 1]};
    }

    DEVICE void enter(int machine, int bin) const {
        bins()[machine] = bin;
        points()[machine] = centre(bin);
        loads()[bin] += sketch.areas[machine];
    }

    DEVICE void send(int machine, int bin) const {
        loads()[bins()[machine]] -= sketch.areas[machine];
        enter(machine, bin);
    }

    DEVICE bool admits(int bin, int machine) const {
        return sketch.admits[machine * bin_count() + bin];
    }

    DEVICE Hop draw_hop(MoveDraw draw) const {
        int machine = shop.by_size[draw.first(shop.movable)];
        int from = bins()[machine];
        if (draw.share() < tuning.sketch_swaps) {
            int other = shop.by_size[second_rank(shop.movable, sketch.swap_reach, draw)];
            return {machine, admits(from, other) ? bins()[other] : from, other, from};
        }
        int longest = tuning.longest_hop, choices = 2 * longest + 1;
        int north = draw.second(choices), east = draw.second(choices * choices) - north * choices;
        int row = from / sketch.columns, column = from - row * sketch.columns;
        int x = column + east - longest, y = row + north - longest;
        bool is_on_floor = contains({0, sketch.columns}, x) & contains({0, sketch.rows}, y);
        return {machine, is_on_floor ? y * sketch.columns + x : from, -1, from};
    }

    // In the handling, apart from that with the machine it changes places with.
    DEVICE i64 rise(int machine, int bin, int except) const {
        Cell from = points()[machine], to = centre(bin);
        i64 sum = 0;
        FOR(k, shop.machines[machine].first_link, shop.machines[machine].end_link) {
            int partner = shop.links[k].partner;
            Cell at = points()[partner];
            int further = magnitude(to.x - at.x) + magnitude(to.y - at.y) -
                          magnitude(from.x - at.x) - magnitude(from.y - at.y);
            sum += shop.link_weights[k] * (partner == except ? 0 : further);
        }
        return sum;
    }

    DEVICE float crowding(int bin, int area) const {
        return sketch.stiffness[bin] * (float)(2 * loads()[bin] + area) * (float)area;
    }

    DEVICE bool accepts(Hop hop, float allowance) const {
        if (hop.to == hop.from || !admits(hop.to, hop.machine)) return false;
        i64 handling = rise(hop.machine, hop.to, hop.other);
        int area = sketch.areas[hop.machine];
        if (hop.other >= 0) {
            handling += rise(hop.other, hop.from, hop.machine);
            area -= sketch.areas[hop.other];
        }
        float crowded = crowding(hop.to, area) + crowding(hop.from, -area);
        return (float)handling + sketch.pressure * crowded <= allowance;
    }
};

// A step is a batch.
KERNEL void anneal_sketch(int ant, u8* scratch, const Shop& shop, const Coefficients& coefficients,
                          const Tuning& tuning, const Steps& steps, Sketch& sketch) {
    WorkingSketch working = {shop, tuning, sketch, scratch};
    int* stored = sketch.bins + (i64)ant * shop.movable;
    working.load_bins(stored);
    u64 key = ant_key(coefficients.seed, steps.iteration, ant);

    FOR(step, steps.first, steps.end) {
        int kept = 0;
        FOR_LANES(k, 0, BATCH) {
            MoveDraw draw = MoveDraw::at(key, step * BATCH + k);
            Hop hop = working.draw_hop(draw);
            bool is_kept = working.accepts(hop, sketch.temperature * exponential(draw.uniform()));
            team_list(working.hops(), kept, hop, is_kept);
        }
        SYNC();
        if (leader()) {
            FOR(k, 0, kept) {
                Hop hop = working.hops()[k];
                working.send(hop.machine, hop.to);
                if (hop.other >= 0) working.send(hop.other, hop.from);
            }
        }
        SYNC();
    }
    FOR_LANES(machine, 0, shop.movable) stored[machine] = working.bins()[machine];
}

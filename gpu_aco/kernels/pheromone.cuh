// After the ants have finished: the best layout, and the trail update of 5.7 to 5.9.

DEVICE int deposit_for(const Colony& c, double strength, i64 cost) {
    if (cost == INFEASIBLE) return 0;
    double amount = strength / ((double)cost + (double)c.cost_offset);
    return amount < TRAIL_MAX ? (int)amount : TRAIL_MAX;  // more could not pass the cap
}

// One task. Keeps the first of the cheapest ants if it is the best yet, and sizes every deposit.
DEVICE void keep_best(const Colony& c, int, u8*) {
    i64 known = c.costs[c.ants], cheapest = INFEASIBLE, own = 0;
    FOR_LANES(ant, 0, c.ants) {
        c.deposits[ant] = deposit_for(c, c.deposit, c.costs[ant]);
        if (c.find_costs[ant] < cheapest) cheapest = c.find_costs[ant], own = ant;
    }
    i64 cost = team_min(cheapest), winner = team_min(cheapest == cost ? own : c.ants);
    if (cost < known)
        FOR_LANES(k, 0, c.layout_size)
            c.layouts[(i64)c.ants * c.layout_size + k] = c.finds[winner * c.layout_size + k];
    SYNC();
    if (leader()) {
        c.costs[c.ants] = cost < known ? cost : known;
        c.deposits[c.ants] = deposit_for(c, c.elite_deposit, c.costs[c.ants]);
    }
}

// Edges are updated a tile at a time, so that deposits gather in scratch memory and each trail is
// read and written once. _backends/scratch.py has the same numbers.
constexpr int TILE_WIDTH = 64, TILE_HEIGHT = 16;

struct Edges { Span across, up; };

// `edges_of` gives the rectangle of edges that a layout uses, from the machine's place in it.
template <class EdgesOf>
DEVICE void update_tile(const Colony& c, int machine, int* trails, int pitch, Edges tile,
                        u64* gains, EdgesOf edges_of) {
    int width = tile.across.high - tile.across.low, height = tile.up.high - tile.up.low;
    FOR_LANES(i, 0, width * height) gains[i] = 0;
    SYNC();
    FOR_LANES(ant, 0, c.ants + 1) {  // 5.7; the last is the elite of 5.8
        int amount = c.deposits[ant];
        if (!amount) continue;
        Edges used = edges_of(c.layouts[(i64)ant * c.count + machine]);
        int x0 = greater(used.across.low - tile.across.low, 0);
        int x1 = lesser(used.across.high - tile.across.low, width);
        int y0 = greater(used.up.low - tile.up.low, 0);
        int y1 = lesser(used.up.high - tile.up.low, height);
        if (x0 >= x1) continue;
        FOR(y, y0, y1)
            FOR(x, x0, x1) team_add(gains + y * width + x, amount);
    }
    SYNC();
    const unsigned keep = c.keep;
    FOR(y, 0, height) {
        int* row = trails + (tile.up.low + y) * pitch + tile.across.low;
        FOR_LANES(x, 0, width) {
            i64 trail = ((u64)(unsigned)row[x] * keep >> KEEP_BITS) + gains[y * width + x];
            row[x] = greater((int)(trail < TRAIL_MAX ? trail : TRAIL_MAX), TRAIL_MIN);  // 5.9
        }
    }
}

// For each movable machine, the tasks are the tiles of its floor trail and then of its order trail.
DEVICE void update_trails(const Colony& c, int task, u8* scratch) {
    constexpr int TILE = TILE_WIDTH * TILE_HEIGHT;
    int columns = (c.width + TILE_WIDTH - 1) / TILE_WIDTH;
    int floor_tiles = columns * ((c.height + TILE_HEIGHT - 1) / TILE_HEIGHT);
    int tiles = floor_tiles + (c.movable + TILE - 1) / TILE;
    int machine = task / tiles, tile = task % tiles;
    if (tile < floor_tiles) {
        int x = tile % columns * TILE_WIDTH, y = tile / columns * TILE_HEIGHT;
        Edges edges = {{x, lesser(x + TILE_WIDTH, c.width)},
                       {y, lesser(y + TILE_HEIGHT, c.height)}};
        int* trails = c.floor_trails + (i64)machine * c.height * c.width;
        update_tile(c, machine, trails, c.width, edges, (u64*)scratch, [&](Place at) {
            const Plane& plane = c.planes[at.plane];
            return Edges{{at.x, at.x + plane.width}, {at.y, at.y + plane.height}};
        });
    } else {
        int m = (tile - floor_tiles) * TILE;
        Edges edges = {{m, lesser(m + TILE, c.movable)}, {0, 1}};
        update_tile(c, machine, c.order_trails + machine * c.movable, 0, edges, (u64*)scratch,
                    [](Place at) { return Edges{{at.next, at.next + 1}, {0, 1}}; });
    }
}

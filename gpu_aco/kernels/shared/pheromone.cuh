// After the ants have finished: the best layout, and the trail update of 5.7 to 5.9.

DEVICE int deposit_for(const Shop& shop, double strength, i64 cost) {
    if (cost == INFEASIBLE) return 0;
    double amount = strength / ((double)cost + (double)shop.cost_offset);
    return amount < TRAIL_MAX ? (int)amount : TRAIL_MAX;  // more could not pass the cap
}

// One task. Keeps the first of the cheapest ants if it is the best yet, and sizes every deposit.
KERNEL void keep_best(int, u8*, const Shop& shop, const Coefficients& coefficients, Ants& ants) {
    const int elite = ants.count;
    i64 known = ants.costs[elite];
    i64 lane_cost = INFEASIBLE;
    int lane_winner = 0;
    FOR_LANES(ant, 0, ants.count) {
        ants.deposits[ant] = deposit_for(shop, coefficients.deposit, ants.costs[ant]);
        if (ants.find_costs[ant] < lane_cost) {
            lane_cost = ants.find_costs[ant];
            lane_winner = ant;
        }
    }
    i64 cost = team_min(lane_cost);
    i64 winner = team_min(lane_cost == cost ? lane_winner : ants.count);
    if (cost < known) {
        Place* best = ants.layouts + (i64)elite * shop.layout_size;
        FOR_LANES(k, 0, shop.layout_size) best[k] = ants.finds[winner * shop.layout_size + k];
    }
    SYNC();
    if (leader()) {
        ants.costs[elite] = cost < known ? cost : known;
        ants.deposits[elite] = deposit_for(shop, coefficients.elite_deposit, ants.costs[elite]);
    }
}

// Edges are updated a tile at a time, so that deposits gather in scratch memory and each trail is
// read and written once. _backends/scratch.py has the same numbers.
constexpr int TILE_WIDTH = 64, TILE_HEIGHT = 16;

// Adds up the deposits on a tile of one machine's edges. `edges_of` gives the rectangle of edges
// that a layout uses, from the machine's place in it.
template <class EdgesOf>
DEVICE void gather_deposits(const Shop& shop, const Ants& ants, int machine, Box tile, u64* gains,
                            EdgesOf edges_of) {
    int width = tile.x1 - tile.x0, height = tile.y1 - tile.y0;
    FOR_LANES(i, 0, width * height) gains[i] = 0;
    SYNC();
    FOR_LANES(ant, 0, ants.count + 1) {  // 5.7; the last is the elite of 5.8
        int amount = ants.deposits[ant];
        if (!amount) continue;
        Box used = edges_of(ants.layouts[(i64)ant * shop.count + machine]);
        int x0 = greater(used.x0 - tile.x0, 0), x1 = lesser(used.x1 - tile.x0, width);
        int y0 = greater(used.y0 - tile.y0, 0), y1 = lesser(used.y1 - tile.y0, height);
        if (x0 >= x1) continue;
        FOR(y, y0, y1)
            FOR(x, x0, x1) team_add(gains + y * width + x, amount);
    }
    SYNC();
}

// 5.9
DEVICE void evaporate_and_lay(int* trails, int pitch, Box tile, unsigned keep, const u64* gains) {
    int width = tile.x1 - tile.x0, height = tile.y1 - tile.y0;
    FOR(y, 0, height) {
        int* row = trails + (tile.y0 + y) * pitch + tile.x0;
        FOR_LANES(x, 0, width) {
            i64 trail = ((u64)(unsigned)row[x] * keep >> KEEP_BITS) + gains[y * width + x];
            row[x] = greater((int)(trail < TRAIL_MAX ? trail : TRAIL_MAX), TRAIL_MIN);
        }
    }
}

// For each movable machine, the tasks are the tiles of its floor trail and then of its order trail.
KERNEL void update_trails(int task, u8* scratch, const Shop& shop, const Coefficients& coefficients,
                          const Ants& ants, Trails& trails) {
    constexpr int TILE = TILE_WIDTH * TILE_HEIGHT;
    int columns = (shop.width + TILE_WIDTH - 1) / TILE_WIDTH;
    int floor_tiles = columns * ((shop.height + TILE_HEIGHT - 1) / TILE_HEIGHT);
    int tiles = floor_tiles + (shop.movable + TILE - 1) / TILE;
    int machine = task / tiles;
    int index = task % tiles;
    u64* gains = (u64*)scratch;
    if (index < floor_tiles) {
        int x = index % columns * TILE_WIDTH, y = index / columns * TILE_HEIGHT;
        Box tile = {x, y, lesser(x + TILE_WIDTH, shop.width), lesser(y + TILE_HEIGHT, shop.height)};
        auto footprint = [&](Place at) { return body_of(shop, at); };
        gather_deposits(shop, ants, machine, tile, gains, footprint);
        int* trail = trails.floor + (i64)machine * shop.height * shop.width;
        evaporate_and_lay(trail, shop.width, tile, coefficients.keep, gains);
    } else {
        int first = (index - floor_tiles) * TILE;
        Box tile = {first, 0, lesser(first + TILE, shop.movable), 1};
        auto follower = [](Place at) { return box_of({at.next, 0}); };
        gather_deposits(shop, ants, machine, tile, gains, follower);
        evaporate_and_lay(trails.order + machine * shop.movable, 0, tile, coefficients.keep, gains);
    }
}

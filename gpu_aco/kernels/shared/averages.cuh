// The trail's part of every score: trail_weight * log2(trail / trail_max). For a location the trail
// is trailavg, the footprint's box filter over the machine's floor trail.

// Turns a sum of trails over `area` cells into 31 bits, and those into a share of the maximum.
struct Mean {
    int shift;
    float scale;

    DEVICE static Mean over(int area) {
        int shift = area > 1 ? highest_bit(area - 1) + 1 : 0;
        return {shift, (float)(1 << shift) / (float)area * (1.0f / TRAIL_MAX)};
    }

    template <class Whole> DEVICE auto term(float trail_weight, Whole shifted_sum) const {
        return trail_weight * log2_of(to_float(shifted_sum) * scale);
    }
};

DEVICE void average_strip(const Shop& shop, float trail_weight, const Trails& trails,
                          TrailTerms& terms, int table_index, int first_row, u8* scratch) {
    Table table = shop.tables[table_index];
    const int* trail = trails.floor + (i64)table.machine * shop.height * shop.width;
    const int width = shop.width;
    const int corners = width - table.width + 1;
    i64* columns = (i64*)scratch;                   // [x]: sums over the footprint's rows
    i64* before = columns + shop.x_pitch;           // [x + 1]: sums of the columns left of x
    int* sums = (int*)(before + shop.x_pitch + 1);  // [x_pitch]
    Mean mean = Mean::over(table.width * table.height);
    int end_row = lesser(first_row + terms.strip_rows, shop.height - table.height + 1);
    if (first_row >= end_row) return;

    if (leader()) before[0] = 0;
    FOR_LANES(x, 0, shop.x_pitch) {
        columns[x] = 0;
        sums[x] = TRAIL_MIN;
    }
    FOR(y, first_row, first_row + table.height - 1)
        FOR_LANES(x, 0, width) columns[x] += trail[y * width + x];

    FOR(y, first_row, end_row) {
        const int* leaving = trail + y * width;
        const int* entering = leaving + (table.height - 1) * width;
        i64 carry = 0;
        ROLLED for (int first = 0; first < width; first += LANES) {
            int x = first + lane();
            i64 column = x < width ? columns[x] + entering[x] : 0;
            i64 running = team_scan(column, carry);
            if (x < width) {
                before[x + 1] = running;
                columns[x] = column - leaving[x];
            }
        }
        SYNC();
        FOR_LANES(x, 0, corners)
            sums[x] = (int)((u64)(before[x + table.width] - before[x]) >> mean.shift);
        SYNC();

        float* row = terms.floor + ((i64)table_index * shop.height + y) * shop.x_pitch;
        Floats top = splat(NO_SCORE);
        FOR_PACKS(x, corners) {
            Floats term = mean.term(trail_weight, load(sums + x));
            store(row + x, term);
            top = higher(top, term);
        }
        float largest = pack_max(top);
        if (leader()) terms.rows[table_index * shop.y_pitch + y] = largest;
    }
}

DEVICE void average_order_and_home(const Shop& shop, float trail_weight, const Trails& trails,
                                   TrailTerms& terms, int machine) {
    FOR_LANES(next, 0, shop.movable)
        terms.order[machine * shop.movable_pitch + next] =
            Mean::over(1).term(trail_weight, trails.order[machine * shop.movable + next]);
    if (!shop.machines[machine].can_stay) return;

    Box home = body_of(shop, home_of(shop, machine));
    i64 sum = 0;
    FOR(y, home.y0, home.y1)
        FOR_LANES(x, home.x0, home.x1)
            sum += trails.floor[((i64)machine * shop.height + y) * shop.width + x];
    Mean mean = Mean::over((home.x1 - home.x0) * (home.y1 - home.y0));
    float term = mean.term(trail_weight, (int)(team_sum(sum) >> mean.shift));
    if (leader()) terms.home[machine] = term;
}

// The tasks are every strip of rows of every table, then every movable machine.
KERNEL void average_trails(int task, u8* scratch, const Shop& shop,
                           const Coefficients& coefficients, const Trails& trails,
                           TrailTerms& terms) {
    int strips = (shop.height + terms.strip_rows - 1) / terms.strip_rows;
    int strip_tasks = shop.table_count * strips;
    float weight = coefficients.trail_weight;
    if (task < strip_tasks) {
        int first_row = task % strips * terms.strip_rows;
        average_strip(shop, weight, trails, terms, task / strips, first_row, scratch);
    } else {
        average_order_and_home(shop, weight, trails, terms, task - strip_tasks);
    }
}

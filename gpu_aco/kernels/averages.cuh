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

    template <class Whole> DEVICE auto term(const Colony& c, Whole shifted_sum) const {
        return c.trail_weight * log2_of(to_float(shifted_sum) * scale);
    }
};

DEVICE void average_strip(const Colony& c, int index, int first_row, u8* scratch) {
    Table table = c.tables[index];
    const int* trails = c.floor_trails + (i64)table.machine * c.height * c.width;
    const int width = c.width, last_x = width - table.width;
    i64* columns = (i64*)scratch;           // [x]: sums over the footprint's rows
    i64* before = columns + c.x_pitch;      // [x + 1]: sums of the columns left of x
    int* sums = (int*)(before + c.x_pitch + 1);  // [x_pitch]
    Mean mean = Mean::over(table.width * table.height);
    int end_row = lesser(first_row + c.strip_rows, c.height - table.height + 1);
    if (first_row >= end_row) return;

    if (leader()) before[0] = 0;
    FOR_LANES(x, 0, c.x_pitch) columns[x] = 0, sums[x] = TRAIL_MIN;
    FOR(y, first_row, first_row + table.height - 1)
        FOR_LANES(x, 0, width) columns[x] += trails[y * width + x];

    FOR(y, first_row, end_row) {
        const int *leaving = trails + y * width, *entering = leaving + (table.height - 1) * width;
        i64 carry = 0;
        ROLLED for (int first = 0; first < width; first += LANES) {
            int x = first + lane();
            i64 column = x < width ? columns[x] + entering[x] : 0;
            i64 running = team_scan(column, carry);
            if (x < width) before[x + 1] = running, columns[x] = column - leaving[x];
        }
        SYNC();
        FOR_LANES(x, 0, last_x + 1)
            sums[x] = (int)((u64)(before[x + table.width] - before[x]) >> mean.shift);
        SYNC();

        float* terms = c.floor_terms + ((i64)index * c.height + y) * c.x_pitch;
        Floats top = splat(NO_SCORE);
        FOR_PACKS(x, last_x + 1) {
            Floats term = mean.term(c, load(sums + x));
            store(terms + x, term);
            top = higher(top, term);
        }
        float row_term = pack_max(top);
        if (leader()) c.row_terms[index * c.y_pitch + y] = row_term;
    }
}

DEVICE void average_order_and_home(const Colony& c, int machine) {
    FOR_LANES(m, 0, c.movable)
        c.order_terms[machine * c.order_pitch + m] =
            Mean::over(1).term(c, c.order_trails[machine * c.movable + m]);
    if (!c.machines[machine].can_stay) return;

    Place home = home_of(c, machine);
    const Plane& plane = c.planes[machine];
    i64 sum = 0;
    FOR(y, home.y, home.y + plane.height)
        FOR_LANES(x, home.x, home.x + plane.width)
            sum += c.floor_trails[((i64)machine * c.height + y) * c.width + x];
    Mean mean = Mean::over(plane.width * plane.height);
    float term = mean.term(c, (int)(team_sum(sum) >> mean.shift));
    if (leader()) c.home_terms[machine] = term;
}

// The tasks are every strip of rows of every table, then every movable machine.
DEVICE void average_trails(const Colony& c, int task, u8* scratch) {
    int strips = (c.height + c.strip_rows - 1) / c.strip_rows;
    if (task < c.table_count * strips)
        average_strip(c, task / strips, task % strips * c.strip_rows, scratch);
    else
        average_order_and_home(c, task - c.table_count * strips);
}

// Where a carrier halts for an end, and how far it is from there to another.
// _tensors/aisles/tensors.py explains the words, and works out the same numbers.
// One lane alone can run any of these.

constexpr int NO_WAY_BITS = 28;
constexpr int NO_WAY = 1 << NO_WAY_BITS;
constexpr int NO_FRONT = 0;
constexpr int NEAR_FRONTS = 4;
constexpr int AISLE_PORTS = 2;

DEVICE int clamped(int value, int low, int high) { return lesser(greater(value, low), high); }

DEVICE const Mouth& mouth_of(const Aisles& aisles, int end, int orientation) {
    return aisles.mouths[orientation * AISLE_PORTS + aisles.ends[end].port];
}

// Within one plane of buckets.
DEVICE int bucket_at(const Aisles& aisles, int plane, Cell point) {
    int column = clamped(point.x >> aisles.bucket_shift, 0, aisles.bucket_columns - 1);
    int row = clamped(point.y >> aisles.bucket_shift, 0, aisles.bucket_rows - 1);
    return (plane * aisles.bucket_rows + row) * aisles.bucket_columns + column;
}

DEVICE Stop stop_at(const Shop& shop, const Aisles& aisles, int end, Place place) {
    const AisleEnd& record = aisles.ends[end];
    if (is_home(shop, place)) return record.home;
    const Mouth& mouth = mouth_of(aisles, end, place.orientation);
    Cell corner = {place.x * shop.resolution, place.y * shop.resolution};
    Cell port = {corner.x + mouth.port.x, corner.y + mouth.port.y};
    Stop nearest = {NO_FRONT, 0, NO_WAY, 0};
    ROLLED for (unsigned sides = mouth.sides; sides; sides &= sides - 1) {
        Side side = (Side)lowest_bit(sides);
        Axis axis = axis_of(side);
        int edge = mouth.workplace[side];
        Cell point = {corner.x + (axis == X ? edge : mouth.spot.x),
                      corner.y + (axis == Y ? edge : mouth.spot.y)};
        int bucket = bucket_at(aisles, 4 * record.fleet + side, point);
        FOR(k, aisles.bucket_starts[bucket], aisles.bucket_starts[bucket + 1]) {
            int number = aisles.bucket_fronts[k];
            const Front& front = aisles.fronts[number];
            int in_line = along(across(axis), point);
            int halt = clamped(in_line, front.low, front.high);
            int leg = distance(along(across(axis), port), halt) +
                      distance(along(axis, port), front.line);
            if (is_inside(box_of(point), front.mouths) & (leg < nearest.leg))
                nearest = {number, halt, leg, record.half_width - distance(in_line, halt)};
        }
    }
    return nearest;
}

// Between a stop and the low and the high junction of its stretch.
DEVICE Span offsets_of(Stop stop, const Front& front) {
    return {stop.along - front.low, front.high - stop.along};
}

DEVICE Span with_bars(Span offsets, int give, int low_bar, int high_bar) {
    return {offsets.low + (offsets.low > give ? low_bar : 0),
            offsets.high + (offsets.high > give ? high_bar : 0)};
}

// With NO_WAY for each thing that is amiss.
DEVICE int length_between(const Aisles& aisles, Stop start, Stop finish) {
    const Front& here = aisles.fronts[start.front];
    const Front& there = aisles.fronts[finish.front];
    int legs = start.leg + finish.leg, ahead = finish.along - start.along;
    if (here.bay == there.bay) {
        bool is_barred = aisles.has_one_way && here.bars[ahead > 0] && there.bars[ahead > 0];
        if (!is_barred || magnitude(ahead) <= start.give + finish.give)
            return legs + magnitude(ahead) + magnitude(here.line - there.line);
    }
    Span leaving = offsets_of(start, here), arriving = offsets_of(finish, there);
    if (aisles.has_one_way) {
        leaving = with_bars(leaving, start.give, here.bars[0], here.bars[1]);
        arriving = with_bars(arriving, finish.give, there.bars[1], there.bars[0]);
    }
    auto from = [&](int junction) {
        const int* row = aisles.distances + here.rows[junction];
        return lesser(row[there.columns[0]] + arriving.low, row[there.columns[1]] + arriving.high);
    };
    return legs + lesser(lesser(leaving.low + from(0), leaving.high + from(1)), NO_WAY);
}

DEVICE i64 cost_of_trip(const Aisles& aisles, int period, int trip, Stop start, Stop finish) {
    int length = length_between(aisles, start, finish);
    if (length >= NO_WAY) return (length >> NO_WAY_BITS) * aisles.fine;
    return aisles.weights[(i64)period * aisles.trip_count + trip] * length;
}

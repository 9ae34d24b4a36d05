// Shortest paths from many sources at once. Each node has a length from each of SOURCES sources,
// and sweeps up and down the rows shorten them all together until none changes.

struct LengthTable {
    Length* first;

    DEVICE Length* operator[](int index) const { return first + (i64)index * SOURCES; }
};

DEVICE void start_from_sources(Tracks tracks, LengthTable lengths, Span sources) {
    FOR(node, 0, tracks.node_count() + 1) store_lengths(lengths[node], same_lengths(LONGEST));
    FOR_LANES(source, sources.low, sources.high) {
        FOR(k, tracks.leg_starts()[source], tracks.leg_starts()[source + 1]) {
            Leg leg = tracks.legs()[k];
            lengths[leg.node][source - sources.low] = (Length)leg.length;
        }
    }
}

// Takes in the row before, going east; then goes back west. Returns whether anything changed.
DEVICE bool relax_row(const Node* nodes, LengthTable lengths, Span row, bool goes_north,
                      bool is_first_sweep) {
    Lengths running = same_lengths(LONGEST), changes = same_lengths(0);
    FOR(node, row.low, row.high) {
        Edge edge = goes_north ? nodes[node].south : nodes[node].north;
        Lengths before = load_lengths(lengths[node]);
        Lengths from_last_row = shorter(before, load_lengths(lengths[edge.node]) + edge.length);
        running = shorter(from_last_row, running + nodes[node].west_length);
        changes = changes | (before ^ running);
        store_lengths(lengths[node], running);
    }
    if (!is_first_sweep && !any_length(changes)) return false;
    ROLLED for (int node = row.high - 1; node > row.low; --node) {
        running = shorter(load_lengths(lengths[node - 1]), running + nodes[node].west_length);
        store_lengths(lengths[node - 1], running);
    }
    return true;
}

STEP void find_lengths(Tracks tracks, LengthTable lengths) {
    int last_row = tracks.evaluation.carrier.rows - 2;
    bool has_changed = true;
    ROLLED for (int sweep = 0; has_changed; ++sweep) {
        bool goes_north = sweep % 2 == 0;
        has_changed = false;
        FOR(step, 0, last_row) {
            int row = goes_north ? 1 + step : last_row - step;
            Span nodes = {tracks.row_starts()[row], tracks.row_starts()[row + 1]};
            has_changed |= relax_row(tracks.nodes(), lengths, nodes, goes_north, sweep == 0);
        }
    }
}

// Fills in each end's length from port to port.
DEVICE void find_arrivals(Tracks tracks, LengthTable lengths, LengthTable arrivals, int first_end) {
    SYNC();
    FOR(end, first_end, tracks.evaluation.carrier.ends) {
        Lengths shortest = same_lengths(LONGEST);
        FOR(k, tracks.leg_starts()[end], tracks.leg_starts()[end + 1]) {
            Leg leg = tracks.legs()[k];
            shortest = shorter(shortest, load_lengths(lengths[leg.node]) + leg.length);
        }
        store_lengths(arrivals[end], shortest);
    }
    SYNC();
}

DEVICE int detour_of(Tracks tracks, Trip trip, int length) {
    Port source = tracks.ports()[trip.source], target = tracks.ports()[trip.target];
    return greater(0, length - distance(source.x, target.x) - distance(source.y, target.y));
}

// [trip]: those of all carriers.
DEVICE int* trip_detours(const PathEvaluation& evaluation) {
    return evaluation.part<int>(evaluation.at.detours);
}

DEVICE Span trips_from(const PathEvaluation& evaluation, Span sources) {
    return {evaluation.end(sources.low).first_trip, evaluation.end(sources.high - 1).end_trip};
}

// How much longer each of the carrier's paths is than the straight distance. It cuts nothing off.
STEP void measure_detours(PathEvaluation evaluation) {
    const Carrier& carrier = evaluation.carrier;
    Tracks tracks = lay_tracks(evaluation);
    LengthTable lengths = {evaluation.part<Length>(evaluation.at.lengths)};
    LengthTable arrivals = {evaluation.part<Length>(evaluation.at.arrivals)};
    ROLLED for (int first = 0; first < carrier.sources; first += SOURCES) {
        Span sources = {first, lesser(first + SOURCES, carrier.sources)};
        start_from_sources(tracks, lengths, sources);
        find_lengths(tracks, lengths);
        find_arrivals(tracks, lengths, arrivals, first);
        Span trips = trips_from(evaluation, sources);
        FOR_LANES(k, trips.low, trips.high) {
            Trip trip = evaluation.paths.trips[k];
            int length = arrivals[trip.target][trip.source - first];
            trip_detours(evaluation)[k] = detour_of(tracks, trip, length);
        }
    }
    SYNC();
}

DEVICE i64 weigh_detours(const PathEvaluation& evaluation) {
    const Paths& paths = evaluation.paths;
    const i64* weights = paths.weights + (i64)evaluation.period * paths.trip_count;
    Span trips = trips_from(evaluation, {0, evaluation.carrier.sources});
    i64 cost = 0;
    FOR_LANES(k, trips.low, trips.high) cost += weights[k] * trip_detours(evaluation)[k];
    return team_sum(cost);
}

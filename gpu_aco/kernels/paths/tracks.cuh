// The few lines of the main part that shortest paths need, as a graph.
//
// A track is an open stretch of a line that runs along an obstacle or the edge of an aisle, or
// through a halt at which a path may have to turn. Any other path can be slid sideways onto tracks
// without getting longer. The nodes are where tracks cross, numbered row by row.

struct Edge { int node, length; };  // with no edge, it is a node's own number and LONGEST
struct Node { Edge south, north; int west_length; };
struct Leg { int node, length; };  // from a port to one of its halts
struct Port { int x, y; };
struct LastNode { int node, row; };  // in one column

struct Tracks {
    PathEvaluation evaluation;

    template <class T> DEVICE T* part(int offset) const { return evaluation.part<T>(offset); }

    // Bitmaps. The tracks along x give way to the nodes, once those along y are known too.
    DEVICE unsigned* along(Axis axis) const {
        return part<unsigned>(axis == X ? evaluation.at.tracks_x : evaluation.at.tracks_y);
    }
    DEVICE unsigned* crossings() const { return along(X); }

    DEVICE Node* nodes() const { return part<Node>(evaluation.at.nodes); }
    DEVICE int* row_starts() const { return part<int>(evaluation.at.row_starts); }  // [row + 1]
    DEVICE int* word_starts() const { return part<int>(evaluation.at.word_starts); }
    DEVICE Leg* legs() const { return part<Leg>(evaluation.at.legs); }              // by end
    DEVICE int* leg_starts() const { return part<int>(evaluation.at.leg_starts); }  // [end + 1]
    DEVICE Port* ports() const { return part<Port>(evaluation.at.ports); }          // [end]

    DEVICE int node_count() const { return row_starts()[evaluation.carrier.rows - 1]; }

    DEVICE int node_at(Point point) const {
        int index = evaluation.index_of(point);
        unsigned before = (1u << (point.column & (WORD - 1))) - 1;
        return word_starts()[index] + bit_count(crossings()[index] & before);
    }
};

// The points of an area that lack it on one side or the other of a track along an axis.
DEVICE Words rims(Frame frame, const unsigned* area, int index, Axis axis) {
    Words both = axis == X
                     ? load(area + index - 1) & load(area + index + 1)
                     : shifted(frame, area, index, -1, 0) & shifted(frame, area, index, 1, 0);
    return load(area + index) & ~both;
}

DEVICE void seed_rims(Tracks tracks) {
    const PathEvaluation& evaluation = tracks.evaluation;
    Frame frame = evaluation.frame();
    FOR_PACKS(i, frame.size()) {
        Words along_x = rims(frame, evaluation.reached(), i, X);
        Words along_y = rims(frame, evaluation.reached(), i, Y);
        if (evaluation.carrier.has_aisles) {
            along_x |= rims(frame, evaluation.aisles(), i, X);
            along_y |= rims(frame, evaluation.aisles(), i, Y);
        }
        store(tracks.along(X) + i, along_x);
        store(tracks.along(Y) + i, along_y);
    }
    SYNC();
}

// Of a run of halts, those at which a path may have to turn: the nearest to the port. Where travel
// costs more than a leg, the far ends of the run may pay too.
DEVICE unsigned turning_halts(Halts halts, int first, unsigned bits, bool is_dear) {
    auto below = [&](int position) {
        return (unsigned)((1ULL << lesser(greater(position - first, 0), WORD)) - 1);
    };
    unsigned up_to_port = bits & below(halts.nearest + 1);
    unsigned from_port = bits & ~below(halts.nearest + !halts.is_port_on_line);
    unsigned nearest = (up_to_port & ~(up_to_port >> 1)) | (from_port & ~(from_port << 1));
    return is_dear ? nearest | (bits & ~(bits << 1 & bits >> 1)) : nearest;
}

// Lists the halts that a shortest path may use, and seeds a track at those where it may turn.
// Until the nodes are numbered, a leg has its halt's row and column in place of a node.
STEP void list_legs(Tracks tracks) {
    const PathEvaluation& evaluation = tracks.evaluation;
    bool is_dear = evaluation.carrier.is_dear;
    int count = 0;
    FOR(index, 0, evaluation.carrier.ends) {
        End end = evaluation.end(index);
        Port port = {evaluation.port(end, X), evaluation.port(end, Y)};
        if (leader()) {
            tracks.ports()[index] = port;
            tracks.leg_starts()[index] = count;
        }
        if (!evaluation.is_needed(index)) continue;
        auto add_leg = [&](Axis facing, Point halt, unsigned is_turning) {
            int length = distance(evaluation.ruler(X)[halt.column].on_aisle, port.x) +
                         distance(evaluation.ruler(Y)[halt.row].on_aisle, port.y);
            if (leader()) {
                tracks.legs()[count] = {halt.row << 16 | halt.column, lesser(length, LONGEST)};
                tracks.along(facing)[evaluation.index_of(halt)] |= is_turning << halt.column % WORD;
            }
            ++count;
        };
        evaluation.any_side(end, [&](Halts halts) {
            return evaluation.any_run(evaluation.reached(), halts, [&](int first, unsigned bits) {
                unsigned turning = turning_halts(halts, first, bits, is_dear);
                ROLLED for (unsigned rest = is_dear ? bits : turning; rest; rest &= rest - 1) {
                    int bit = lowest_bit(rest);
                    add_leg(halts.facing, halts.at(first + bit), turning >> bit & 1);
                }
                return false;
            });
        });
    }
    if (leader()) tracks.leg_starts()[evaluation.carrier.ends] = count;
}

DEVICE void find_crossings(Tracks tracks) {
    const PathEvaluation& evaluation = tracks.evaluation;
    Frame frame = evaluation.frame();
    fill_columns(frame, tracks.along(Y), evaluation.reached());
    fill_rows(frame, tracks.along(X), evaluation.reached());
    FOR_PACKS(i, frame.size())
        store(tracks.crossings() + i, load(tracks.along(X) + i) & load(tracks.along(Y) + i));
    SYNC();
}

DEVICE int step_length(const Mark* ruler, int from, int to, bool is_on_aisle) {
    int length = is_on_aisle ? ruler[to].on_aisle - ruler[from].on_aisle
                             : ruler[to].off_aisle - ruler[from].off_aisle;
    return lesser(length, LONGEST);
}

// By one lane. A track ends at a node, so a node beside an open point is joined to the last one.
STEP void join_nodes(Tracks tracks) {
    const PathEvaluation& evaluation = tracks.evaluation;
    Frame frame = evaluation.frame();
    const unsigned *open = evaluation.reached(), *aisles = evaluation.aisles();
    LastNode* last_in_column = evaluation.part<LastNode>(evaluation.at.last_in_column);
    int count = 0;
    FOR(row, 1, evaluation.carrier.rows - 1) {
        tracks.row_starts()[row] = count;
        int last_column = 0;
        FOR(word, 0, frame.words) {
            int i = word * frame.height + row;
            auto to_the_west = [&](const unsigned* bitmap) {
                return bitmap[i] << 1 | (word ? bitmap[i - frame.height] >> (WORD - 1) : 0);
            };
            unsigned west_is_open = to_the_west(open), south_is_open = open[i - 1];
            unsigned west_is_aisle = aisles[i] & to_the_west(aisles);
            unsigned south_is_aisle = aisles[i] & aisles[i - 1];
            tracks.word_starts()[i] = count;
            ROLLED for (unsigned bits = tracks.crossings()[i]; bits; bits &= bits - 1, ++count) {
                int bit = lowest_bit(bits), column = word * WORD + bit;
                int west =
                    step_length(evaluation.ruler(X), last_column, column, west_is_aisle >> bit & 1);
                LastNode itself = {count, row};
                bool is_joined = south_is_open >> bit & 1;
                LastNode below = is_joined ? last_in_column[column] : itself;
                int south =
                    step_length(evaluation.ruler(Y), below.row, row, south_is_aisle >> bit & 1);
                tracks.nodes()[below.node].north = {count, south};
                tracks.nodes()[count] = {{below.node, is_joined ? south : LONGEST},
                                         {count, LONGEST},
                                         west_is_open >> bit & 1 ? west : LONGEST};
                last_in_column[column] = itself;
                last_column = column;
            }
        }
    }
    tracks.row_starts()[evaluation.carrier.rows - 1] = count;
}

// A halt that is on no crossing is not needed, and is given a spare node that leads nowhere.
STEP void number_legs(Tracks tracks) {
    const PathEvaluation& evaluation = tracks.evaluation;
    SYNC();
    FOR_LANES(k, 0, tracks.leg_starts()[evaluation.carrier.ends]) {
        Leg& leg = tracks.legs()[k];
        Point halt = {leg.node & 0xffff, leg.node >> 16};
        bool is_node = evaluation.is_set(tracks.crossings(), halt);
        leg = is_node ? Leg{tracks.node_at(halt), leg.length} : Leg{tracks.node_count(), LONGEST};
    }
    SYNC();
}

// For a layout in which every end that is needed stands and is reached.
DEVICE Tracks lay_tracks(const PathEvaluation& evaluation) {
    Tracks tracks = {evaluation};
    seed_rims(tracks);
    list_legs(tracks);
    find_crossings(tracks);
    if (leader()) join_nodes(tracks);
    number_legs(tracks);
    return tracks;
}

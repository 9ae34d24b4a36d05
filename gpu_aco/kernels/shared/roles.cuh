// What the kernels are given, by role. A kernel can write only to a role that it takes without
// const. The hosts read the roles from here (_backends/source.py), so keep to plain fields.

#define ROLE struct

// _tensors/tensors.py explains these records.
struct Cell { int x, y; };
struct Box { int x0, y0, x1, y1; };
struct Machine {
    int first_orientation, turns, home_x, home_y, can_stay;
    int first_link, end_link, widest_gap, stands, ports;
    int first_straight, end_straight, is_served;
};
struct Orientation { int table, width, height, pieces; Box extent; };
struct Piece { Box envelopes[3]; };
struct Table { int machine, width, height; };
struct Link { int partner, port, partner_port; };
struct Corners { Box bounds; int first_bar, end_bar; };
struct Place { int orientation, x, y, next; };

// The problem. With periods, a layout is one for each period, and so are link_weights and matrix.
ROLE Shop {
    int width, height, words, resolution;
    int count, movable, table_count, link_count, periods, layout_size;
    int x_pitch, y_pitch, movable_pitch, count_pitch;  // lengths rounded up to whole packs
    int bar_pitch;
    int most_pieces, most_ports, envelopes;
    int has_plain_boxes, extents_decide, has_homes, has_todays, has_matrix;
    i64 base_cost;
    float cost_offset;
    Array<Machine> machines;  // [machine]
    Array<Orientation> orientations;
    Array<Piece> shapes;      // [orientation, most_pieces]
    Array<Cell> ports;        // [orientation, most_ports]
    Array<Table> tables;      // [table]
    Array<Corners> corners;   // [orientation - count]
    Array<int> bars;          // [side, bar_pitch]: the rectangles that those leave out
    Array<unsigned> allowed;  // [orientation - count, word, y] and a pack; only to construct
    Array<Link> links;        // [link]: all flows; then, with aisles, the straight ones again
    Array<i64> link_weights;  // [link]
    Array<int> matrix;        // [machine, count_pitch]: flow both ways, if has_matrix
    Array<i64> fixed_pulls;   // [movable]: flow to and from fixed machines
    Array<i64> move_costs;    // [movable]
    Array<i64> prices;        // [movable]: move_costs, once a new machine stands too
    Array<int> gaps;          // [movable, movable]
    Array<u8> clashes;        // [movable, movable]
    Array<int> by_size;       // [movable]: the machines, like footprints together
    Array<int> priorities;    // [movable]: who tends to be placed again first
};

// _tensors/paths explains these records.
enum Contact { NO_CONTACT, FLUSH, LOOSE };
struct Access { int first, end, nearest, at, low_side, high_side; };
struct Shadow { int low, high; Access ports[2]; };
struct PortProfile { i64 first, end; int at, low_side, high_side; };
struct Profile { i64 low, high; PortProfile ports[2]; int port_count; };
// For one axis. Paths.lookups has the lines below each bucket of 2^shift ticks, and the nearest
// line for each coordinate of a port.
struct LineIndex { int first_line, shift, first_bucket, buckets, first_at, last_at; };
struct Mark { int on_aisle, off_aisle; };  // a line's coordinate, for steps on aisles and off them
struct End { int machine, port, first_trip, end_trip; };
struct Trip { int source, target; };
struct Carrier {
    int index;
    int columns, rows, words, row_pitch;  // of its lattice
    int empty_floor, aisles, first_mark, first_profile, first_end;  // its parts of Paths
    int ends, sources;
    int has_loose_sides, has_aisles, is_dear;
};

// A carrier for each path width. Each array has their parts end to end.
ROLE Paths {
    int count, end_count, trip_count;
    i64 fine, ticks, leeway;
    int unit;
    Array<Carrier> carriers;
    Array<unsigned> bitmaps;   // the open points of the empty floor, and those on aisles
    Array<Mark> marks;         // [column], then [row]
    Array<i64> lines;          // the same in ticks, each axis with an endless one to end it
    Array<LineIndex> indices;  // [carrier, axis]
    Array<int> lookups;
    Array<Profile> profiles;   // [orientation, axis]
    Array<End> ends;
    Array<Trip> trips;
    Array<i64> weights;        // [period, trip]
    Array<u8> needs;           // [period, end]: whether a trip begins or ends there
    Array<u8> repeats_needs;   // [period]: whether they are those of the period before
};

// _tensors/aisles explains these records.
struct Front { Box mouths; int side, kerb, low, high, line, bay, rows[2], columns[2], bars[2]; };
struct Stop { int front, along, leg, give; };
struct Mouth { Cell port, spot; Box body; int workplace[4], sides; };
struct AisleEnd { int machine, port, fleet, half_width; Stop home; Box home_approach; };
// A trip as seen from one of its ends.
struct Haul { int trip, end, partner, partner_end, sends; };
struct Served { int first_end, end_end, first_haul, end_haul; };

// The carriers that keep to the aisles. Without any, it has no ends.
ROLE Aisles {
    int end_count, end_pitch, trip_count, has_one_way, slop;
    int bucket_shift, bucket_columns, bucket_rows;
    i64 fine;
    Array<Front> fronts;
    Array<int> bucket_starts, bucket_fronts, near_fronts;
    Array<int> distances;
    Array<Mouth> mouths;   // [orientation, port]
    Array<Served> served;  // [machine]
    Array<AisleEnd> ends;
    Array<Trip> trips;
    Array<Haul> hauls;
    Array<i64> weights;    // [period, trip]
};

// _backends/interface.py explains these three.
ROLE Coefficients {
    u64 seed;
    float trail_weight, heuristic_weight;
    i64 greedy_below;
    int keep;
    double deposit, elite_deposit;
};

ROLE Moves {
    int swap_reach, slide_x, slide_y, push_reach, lift_reach, near_reach, border, side, way;
    int row_reach, most_shoved, max_moves, regions;
    float exchanging_hope;
    Array<u8> kinds;  // [is_served, SHARES]
};

ROLE Heat {
    float temperature, tilt, jitter, scale, selection;
    int follows, is_rough;
};

// _tuning.py explains this as KernelTuning.
ROLE Tuning {
    float shoving_hope, crossing_hope, slack, first_tilt, crossing_tilt;
    int crossing_percent, home_eighths, partner_eighths, anywhere_eighths;
    int most_lifted, most_followers, push_length, closing_one_in, turning_one_in;
    int longest_stretch, border_shifts, sketch_swaps, longest_hop, fresh_starts;
    int resting_sixteenths, partner_sixteenths, nearby_sixteenths;
    int inserting_one_in, longer_run_one_in, stepping_back_one_in, leaving_row_one_in;
};

// _backends/interface.py explains this as Bins and SketchHeat.
ROLE Sketch {
    int columns, rows, swap_reach;
    float temperature, pressure;
    Array<int> centres, areas;
    Array<float> stiffness;
    Array<u8> admits;
    Array<int> bins;  // [ant, movable]
};

// The part of an iteration that one launch does.
ROLE Steps {
    i64 iteration;
    int first, end;
};

// The classic ants'.
ROLE Trails {
    Array<int> order;  // [movable, movable]
    Array<int> floor;  // [movable, y, x]
};

// The trails' part of every score: trail_weight * log2(trail / trail_max).
ROLE TrailTerms {
    int strip_rows;      // of `floor`, for one task to fill
    Array<float> order;  // [movable, movable_pitch]
    Array<float> floor;  // [table, y, x_pitch]: of trailavg
    Array<float> rows;   // [table, y_pitch]: the largest in each row of `floor`
    Array<float> home;   // [movable]
};

ROLE Ants {
    int count;
    Array<Place> layouts;   // [ant, machine], then the best layout known
    Array<i64> costs;       // [ant], then the best cost known
    Array<int> deposits;    // [ant], then the elite's
    Array<Place> finds;     // [ant, machine]: each ant's best, if it beat all that were known
    Array<i64> find_costs;  // [ant]
    Array<Place> latest;    // [ant, machine]: what its regions have made of its layout so far
};

// What the refining ants follow: all their layouts, as the iteration began.
ROLE LayoutTrails {
    int count;
    Array<Place> layouts;  // [ant, machine]
    Array<i64> costs;      // [ant]
};

// Of the moves since the ants began to refine: [task, kind].
ROLE Tallies { Array<u64> tried, kept; };

// One machine's scores in a partial layout.
ROLE Probe {
    Array<Place> layout;  // [machine]
    Array<float> scores;  // [turn, y, x_pitch], then the home's score
};

// Where each part of a team's scratch begins, in bytes. _backends/scratch.py lays them out, and
// the files that use them say what they hold.
ROLE AntScratch {
    int bitmap_pitch;  // in words
    int progress, places, partners, pulls, pull_terms, unplaced, home_free, displaceable;
    int off_limits, spare, free;
    int x_costs, y_costs, bounds, wheel, displaced, displaced_costs;
};

ROLE LayoutScratch {
    int team_bytes, period_bytes;  // from one team's scratch, or period's part, to the next one's
    int most_obstacles, link_pitch, obstacle_pitch, bar_pitch;
    int places, extents, ports, members, slots, entries, log, log_length, path_costs;
    int stops, trip_costs, approaches, row_axes, blocked_ends;
    int rounds, outcome, tally, shoves, pulls, windows, bars, columns, rows;
    int shortcut;
};

ROLE PathScratch {
    int unexplored, closed_twice, reached, tracks_x, tracks_y;
    int word_starts, row_starts, last_in_column, leg_starts, ports, arrivals, legs, nodes, lengths;
    int shadows, detours;
};

// What the kernels are given. _tensors/tensors.py explains the records.

typedef unsigned char u8;
typedef long long i64;
typedef unsigned long long u64;

constexpr int WORD = 32;
constexpr unsigned PACK_BITS = ~0u >> (WORD - PACK);
constexpr int SHARES = 1024;
constexpr int TRAIL_MAX = 1 << 30;
constexpr int TRAIL_MIN = 1 << 10;
constexpr int KEEP_BITS = 30;
constexpr i64 INFEASIBLE = 0x7fffffffffffffffLL;
constexpr float NO_SCORE = -1e30f;

struct Machine {
    int first_plane, planes, home_x, home_y, can_stay, first_link, end_link, widest_gap, stands;
};
struct Plane { int table, width, height, left, front, right, back, in_x, in_y, out_x, out_y; };
struct Table { int machine, width, height; };
struct Link { int partner, sends; };
struct Place { int plane, x, y, next; };

// Every kernel takes these fields, in this order, and the hosts read the list from here.
// With periods, a layout is one for each period, and so are link_weights and the matrix.
// A pitch is a length rounded up to whole packs. An at_ field is an offset into a team's scratch.
#define COLONY_FIELDS(FIELD)                                                                    \
    FIELD(int, width) FIELD(int, height) FIELD(int, words) FIELD(int, resolution)               \
    FIELD(int, count) FIELD(int, movable) FIELD(int, table_count)                               \
    FIELD(int, x_pitch) FIELD(int, y_pitch) FIELD(int, order_pitch) FIELD(int, bitmap_pitch)    \
    FIELD(int, has_clearances) FIELD(int, has_homes) FIELD(int, strip_rows)                     \
    FIELD(i64, base_cost) FIELD(float, cost_offset)                                             \
    FIELD(Machine*, machines)       /* [machine] */                                             \
    FIELD(Plane*, planes)           /* [plane] */                                               \
    FIELD(Table*, tables)           /* [table] */                                               \
    FIELD(unsigned*, allowed)       /* [plane - count, word, y], and a pack to spare */         \
    FIELD(Link*, links)             /* [link] */                                                \
    FIELD(i64*, link_weights)       /* [link] */                                                \
    FIELD(i64*, move_costs)         /* [movable] */                                             \
    FIELD(i64*, fixed_pulls)        /* [movable]: flow to and from fixed machines */            \
    FIELD(int*, gaps)               /* [movable, movable] */                                    \
    FIELD(u8*, clashes)             /* [movable, movable] */                                    \
    FIELD(u64, seed) FIELD(int, ants) FIELD(float, trail_weight) FIELD(float, heuristic_weight) \
    FIELD(i64, greedy_below) FIELD(int, keep) FIELD(double, deposit)                            \
    FIELD(double, elite_deposit)                                                                \
    FIELD(int*, order_trails)       /* [movable, movable] */                                    \
    FIELD(int*, floor_trails)       /* [movable, y, x] */                                       \
    FIELD(float*, order_terms)      /* [movable, order_pitch]: trail_weight * log2(trail) */    \
    FIELD(float*, floor_terms)      /* [table, y, x_pitch]: likewise, of trailavg */            \
    FIELD(float*, row_terms)        /* [table, y_pitch]: each row's largest floor term */       \
    FIELD(float*, home_terms)       /* [movable] */                                             \
    FIELD(Place*, layouts)          /* [ant, machine], then the best layout known */            \
    FIELD(i64*, costs)              /* [ant], then the best cost known */                       \
    FIELD(int*, deposits)           /* [ant], then the elite's */                               \
    FIELD(Place*, probe)            /* [machine]: a partial layout to score a machine in */     \
    FIELD(float*, scores)           /* [orientation, y, x_pitch], then the home's score */      \
    FIELD(u8*, workspace)           /* [team, scratch bytes], when fast memory is too small */  \
    FIELD(int, at_tally) FIELD(int, at_places) FIELD(int, at_pulls) FIELD(int, at_pull_terms)   \
    FIELD(int, at_open) FIELD(int, at_home_free) FIELD(int, at_claimed) FIELD(int, at_bodies)   \
    FIELD(int, at_spare) FIELD(int, at_free) FIELD(int, at_partners) FIELD(int, at_threats)     \
    FIELD(int, at_x_costs) FIELD(int, at_y_costs) FIELD(int, at_bounds) FIELD(int, at_wheel)    \
    FIELD(int, at_displaced) FIELD(int, at_displaced_costs)                                     \
    FIELD(Place*, finds)            /* [ant, machine]: each ant's best, if it beat all known */ \
    FIELD(i64*, find_costs)         /* [ant] */                                                 \
    FIELD(int*, matrix)             /* [movable, count_pitch]: flow both ways, if has_matrix */ \
    FIELD(int*, by_size)            /* [movable]: the machines, like footprints together */     \
    FIELD(int*, priorities)         /* [movable]: who tends to be placed again first */         \
    FIELD(int, count_pitch) FIELD(int, has_matrix) FIELD(int, has_todays)                       \
    FIELD(int, widest_clearance) FIELD(int, max_moves) FIELD(int, side)                         \
    FIELD(int, swap_share) FIELD(int, slide_share) FIELD(int, push_share)                       \
    FIELD(int, swap_reach) FIELD(int, slide_x) FIELD(int, slide_y) FIELD(int, lift_reach)       \
    FIELD(float, temperature) FIELD(float, tilt) FIELD(float, jitter)                           \
    FIELD(float, trail_gain) FIELD(float, selection)                                            \
    FIELD(int, at_log) FIELD(int, at_bands) FIELD(int, at_ports) FIELD(int, at_windows)         \
    FIELD(int, at_window_free) FIELD(int, at_window_costs) FIELD(int, at_shortcut)              \
    FIELD(i64*, prices)             /* [movable]: move_costs, once a new machine stands too */  \
    FIELD(int, periods) FIELD(int, layout_size) FIELD(int, link_count) FIELD(int, period_bytes) \
    FIELD(i64, iteration) FIELD(int, first_step) FIELD(int, end_step)

struct Colony {
#define FIELD(type, name) type name;
    COLONY_FIELDS(FIELD)
#undef FIELD
};

// Loops: the whole team in step, the indices shared out among the lanes, and a pack at a time.
#define FOR(i, first, end) ROLLED for (int i = first; i < (end); ++i)
#define FOR_LANES(i, first, end) ROLLED for (int i = first + lane(); i < (end); i += LANES)
#define FOR_PACKS(i, end) ROLLED for (int i = 0; i < (end); i += PACK)

DEVICE int lesser(int a, int b) { return a < b ? a : b; }
DEVICE int greater(int a, int b) { return a > b ? a : b; }
DEVICE int distance(int a, int b) { return a < b ? b - a : a - b; }

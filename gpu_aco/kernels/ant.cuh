// One ant's working memory, and the geometry of two machines. _backends/scratch.py lays it out.

struct Tally { i64 cost; int last; };                         // what outlives a launch
struct Partner { float weight; int x, y, sends; };            // a placed machine's port
struct Slot { i64 end; int orientation, y; };                 // a row's part of the wheel
struct Span { int low, high; };

struct Ant {
    const Colony& c;
    u8* scratch;

    template <class T> DEVICE T* at(int offset) const { return (T*)(scratch + offset); }

    DEVICE Tally& tally() const { return *at<Tally>(c.at_tally); }
    DEVICE Place* places() const { return at<Place>(c.at_places); }        // [machine]
    DEVICE i64* pulls() const { return at<i64>(c.at_pulls); }              // [movable]: Hord
    DEVICE float* pull_terms() const { return at<float>(c.at_pull_terms); }  // [order_pitch]
    DEVICE float* open() const { return at<float>(c.at_open); }  // likewise: NO_SCORE if placed
    DEVICE int* home_free() const { return at<int>(c.at_home_free); }  // [movable]: could stay yet

    // Bitmaps, [word, y]. `claimed` holds the footprints and their clearances.
    DEVICE unsigned* claimed() const { return at<unsigned>(c.at_claimed); }
    DEVICE unsigned* bodies() const { return at<unsigned>(c.at_bodies); }
    DEVICE unsigned* spare(int k) const { return at<unsigned>(c.at_spare) + k * c.bitmap_pitch; }
    DEVICE unsigned* free(int o) const { return at<unsigned>(c.at_free) + o * c.bitmap_pitch; }

    // For the machine being placed; o is its orientation.
    DEVICE Partner* partners() const { return at<Partner>(c.at_partners); }
    DEVICE int* threats() const { return at<int>(c.at_threats); }  // [order_pitch]
    DEVICE int* threat_lows() const { return threats() + c.order_pitch; }  // the rows between these
    DEVICE int* threat_highs() const { return threats() + 2 * c.order_pitch; }  // may displace it
    DEVICE float* x_costs(int o) const { return at<float>(c.at_x_costs) + o * c.x_pitch; }
    DEVICE float* y_costs(int o) const { return at<float>(c.at_y_costs) + o * c.y_pitch; }
    DEVICE float* bounds(int o) const { return at<float>(c.at_bounds) + o * c.y_pitch; }
    DEVICE Slot* wheel() const { return at<Slot>(c.at_wheel); }
    DEVICE i64* displaced() const { return at<i64>(c.at_displaced); }  // [x_pitch]
    DEVICE float* displaced_costs() const { return at<float>(c.at_displaced_costs); }
};

DEVICE Place home_of(const Colony& c, int machine) {
    return {machine, c.machines[machine].home_x, c.machines[machine].home_y, -1};
}

DEVICE int port_x(const Colony& c, Place place, bool output) {
    const Plane& plane = c.planes[place.plane];
    return place.x * c.resolution + (output ? plane.out_x : plane.in_x);
}

DEVICE int port_y(const Colony& c, Place place, bool output) {
    const Plane& plane = c.planes[place.plane];
    return place.y * c.resolution + (output ? plane.out_y : plane.in_y);
}

// The x in row y at which plane `a` would break a rule with the machine standing at `other`.
// Its clearance, their clearance and their gap each bar a rectangle around the plain overlap.
DEVICE Span barred(const Colony& c, const Plane& a, int y, Place other, int gap) {
    const Plane& b = c.planes[other.plane];
    int below = other.y - (y + a.height), above = y - (other.y + b.height);
    int left = -1, right = -1;
    if (below < gap && above < gap) left = right = gap;
    if (below < b.front && above < b.back) {
        left = greater(left, b.left);
        right = greater(right, b.right);
    }
    if (below < a.back && above < a.front) {
        left = greater(left, a.right);
        right = greater(right, a.left);
    }
    if (left < 0) return {0, 0};
    return {greater(other.x - a.width + 1 - left, 0), lesser(other.x + b.width + right, c.width)};
}

// Whether `machine` at `place` keeps `other` from staying at home.
DEVICE bool displaces(const Colony& c, int machine, Place place, int other) {
    int pair = machine * c.movable + other;
    if (place.plane < c.count) return c.clashes[pair];
    Span span = barred(c, c.planes[place.plane], place.y, home_of(c, other), c.gaps[pair]);
    return span.low <= place.x && place.x < span.high;
}

// Where a machine's footprint, clearance and ports lie, and what two machines bar each other from.

struct Cell { int x, y; };
struct Span { int low, high; };

DEVICE Place nowhere() { return {-1, -1, -1, -1}; }
DEVICE bool is_placed(Place place) { return place.orientation >= 0; }
DEVICE bool is_home(const Shop& shop, Place place) { return place.orientation < shop.count; }

DEVICE Place home_of(const Shop& shop, int machine) {
    return {machine, shop.machines[machine].home_x, shop.machines[machine].home_y, -1};
}

DEVICE Box whole_floor(const Shop& shop) { return {0, 0, shop.width, shop.height}; }
DEVICE Box box_of(Cell cell) { return {cell.x, cell.y, cell.x + 1, cell.y + 1}; }

DEVICE Box body_of(const Shop& shop, Place at) {
    const Orientation& orientation = shop.orientations[at.orientation];
    return {at.x, at.y, at.x + orientation.width, at.y + orientation.height};
}

// The footprint together with its clearance.
DEVICE Box band_of(const Shop& shop, Place at) {
    const Orientation& orientation = shop.orientations[at.orientation];
    return {at.x - orientation.left, at.y - orientation.front, at.x + orientation.width + orientation.right,
            at.y + orientation.height + orientation.back};
}

constexpr bool INPUT = false, OUTPUT = true;

DEVICE int port_x(const Shop& shop, Place place, bool output) {
    const Orientation& orientation = shop.orientations[place.orientation];
    return place.x * shop.resolution + (output ? orientation.out_x : orientation.in_x);
}

DEVICE int port_y(const Shop& shop, Place place, bool output) {
    const Orientation& orientation = shop.orientations[place.orientation];
    return place.y * shop.resolution + (output ? orientation.out_y : orientation.in_y);
}

DEVICE Cell port_of(const Shop& shop, Place place, bool output) {
    return {port_x(shop, place, output), port_y(shop, place, output)};
}

// The x in row y at which an orientation would break a rule with the machine standing at `other`.
// Its clearance, their clearance and their gap each bar a rectangle around the plain overlap.
DEVICE Span barred(const Shop& shop, const Orientation& orientation, int y, Place other, int gap) {
    const Orientation& theirs = shop.orientations[other.orientation];
    int below = other.y - (y + orientation.height), above = y - (other.y + theirs.height);
    int left = -1, right = -1;
    if (below < gap && above < gap) left = right = gap;
    if (below < theirs.front && above < theirs.back) {
        left = greater(left, theirs.left);
        right = greater(right, theirs.right);
    }
    if (below < orientation.back && above < orientation.front) {
        left = greater(left, orientation.right);
        right = greater(right, orientation.left);
    }
    if (left < 0) return {0, 0};
    return {greater(other.x - orientation.width + 1 - left, 0),
            lesser(other.x + theirs.width + right, shop.width)};
}

enum Axis { X, Y };

DEVICE Axis across(Axis axis) { return axis == X ? Y : X; }

DEVICE Span span_along(Axis axis, Box box) {
    return axis == X ? Span{box.x0, box.x1} : Span{box.y0, box.y1};
}

// A box with another span along one axis.
DEVICE Box with_span(Box box, Axis axis, Span span) {
    return axis == X ? Box{span.low, box.y0, span.high, box.y1}
                     : Box{box.x0, span.low, box.x1, span.high};
}

DEVICE Box grown(Box box, int by) { return {box.x0 - by, box.y0 - by, box.x1 + by, box.y1 + by}; }

DEVICE Box common_part(Box a, Box b) {
    return {greater(a.x0, b.x0), greater(a.y0, b.y0), lesser(a.x1, b.x1), lesser(a.y1, b.y1)};
}

DEVICE Box around_both(Box a, Box b) {
    return {lesser(a.x0, b.x0), lesser(a.y0, b.y0), greater(a.x1, b.x1), greater(a.y1, b.y1)};
}

// For a span that does not end before it begins.
DEVICE bool contains(Span span, int at) {
    return (unsigned)(at - span.low) < (unsigned)(span.high - span.low);
}

DEVICE bool overlap(Span a, Span b) { return (a.low < b.high) & (b.low < a.high); }

DEVICE bool overlap(Box a, Box b) {
    return (a.x0 < b.x1) & (b.x0 < a.x1) & (a.y0 < b.y1) & (b.y0 < a.y1);
}

DEVICE bool is_inside(Box inner, Box outer) {
    return (inner.x0 >= outer.x0) & (inner.y0 >= outer.y0) & (inner.x1 <= outer.x1) &
           (inner.y1 <= outer.y1);
}

DEVICE bool differ(Place a, Place b) { return a.orientation != b.orientation || a.x != b.x || a.y != b.y; }

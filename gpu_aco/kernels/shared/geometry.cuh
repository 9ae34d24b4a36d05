// Places, spans and boxes on the grid.

constexpr int FAR = 1 << 28;  // beyond any floor

struct Span { int low, high; };

DEVICE Place nowhere() { return {-1, -1, -1, -1}; }
DEVICE Place at_origin(int orientation) { return {orientation, 0, 0, -1}; }
DEVICE bool is_placed(Place place) { return place.orientation >= 0; }
DEVICE bool is_home(const Shop& shop, Place place) { return place.orientation < shop.count; }

DEVICE Place off_the_floor(const Shop& shop) { return {shop.count, -1, -1, -1}; }

DEVICE Place home_of(const Shop& shop, int machine) {
    return {machine, shop.machines[machine].home_x, shop.machines[machine].home_y, -1};
}

DEVICE Box whole_floor(const Shop& shop) { return {0, 0, shop.width, shop.height}; }
DEVICE Box box_of(Cell cell) { return {cell.x, cell.y, cell.x + 1, cell.y + 1}; }

enum Axis { X, Y };

DEVICE Axis across(Axis axis) { return axis == X ? Y : X; }

enum Side { WEST, SOUTH, EAST, NORTH };

DEVICE Axis axis_of(Side side) { return side == WEST || side == EAST ? X : Y; }
DEVICE Side side_of(Axis axis, int direction) { return Side(direction > 0 ? axis + EAST : axis); }

DEVICE int along(Axis axis, Cell cell) { return axis == X ? cell.x : cell.y; }
DEVICE int manhattan(Cell a, Cell b) { return magnitude(a.x - b.x) + magnitude(a.y - b.y); }

DEVICE Span span_along(Axis axis, Box box) {
    return axis == X ? Span{box.x0, box.x1} : Span{box.y0, box.y1};
}

// A box with another span along one axis.
DEVICE Box with_span(Box box, Axis axis, Span span) {
    return axis == X ? Box{span.low, box.y0, span.high, box.y1}
                     : Box{box.x0, span.low, box.x1, span.high};
}

DEVICE Box shifted(Box box, int dx, int dy) {
    return {box.x0 + dx, box.y0 + dy, box.x1 + dx, box.y1 + dy};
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

DEVICE bool differ(Place a, Place b) {
    return a.orientation != b.orientation || a.x != b.x || a.y != b.y;
}

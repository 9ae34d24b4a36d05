// Where a machine's footprint, clearance and ports lie, and what two machines bar each other from.

struct Cell { int x, y; };
struct Span { int low, high; };
struct Box { int x0, y0, x1, y1; };

DEVICE Place nowhere() { return {-1, -1, -1, -1}; }
DEVICE bool is_placed(Place place) { return place.plane >= 0; }
DEVICE bool is_home(const Shop& shop, Place place) { return place.plane < shop.count; }

DEVICE Place home_of(const Shop& shop, int machine) {
    return {machine, shop.machines[machine].home_x, shop.machines[machine].home_y, -1};
}

DEVICE Box whole_floor(const Shop& shop) { return {0, 0, shop.width, shop.height}; }
DEVICE Box box_of(Cell cell) { return {cell.x, cell.y, cell.x + 1, cell.y + 1}; }

// A box grown on all sides, as far as the floor goes.
DEVICE Box widened(const Shop& shop, Box box, int by) {
    return {greater(box.x0 - by, 0), greater(box.y0 - by, 0), lesser(box.x1 + by, shop.width),
            lesser(box.y1 + by, shop.height)};
}

DEVICE Box body_of(const Shop& shop, Place at) {
    const Plane& plane = shop.planes[at.plane];
    return {at.x, at.y, at.x + plane.width, at.y + plane.height};
}

// The footprint together with its clearance.
DEVICE Box band_of(const Shop& shop, Place at) {
    const Plane& plane = shop.planes[at.plane];
    return {at.x - plane.left, at.y - plane.front, at.x + plane.width + plane.right,
            at.y + plane.height + plane.back};
}

constexpr bool INPUT = false, OUTPUT = true;

DEVICE int port_x(const Shop& shop, Place place, bool output) {
    const Plane& plane = shop.planes[place.plane];
    return place.x * shop.resolution + (output ? plane.out_x : plane.in_x);
}

DEVICE int port_y(const Shop& shop, Place place, bool output) {
    const Plane& plane = shop.planes[place.plane];
    return place.y * shop.resolution + (output ? plane.out_y : plane.in_y);
}

// The x in row y at which a plane would break a rule with the machine standing at `other`.
// Its clearance, their clearance and their gap each bar a rectangle around the plain overlap.
DEVICE Span barred(const Shop& shop, const Plane& plane, int y, Place other, int gap) {
    const Plane& theirs = shop.planes[other.plane];
    int below = other.y - (y + plane.height), above = y - (other.y + theirs.height);
    int left = -1, right = -1;
    if (below < gap && above < gap) left = right = gap;
    if (below < theirs.front && above < theirs.back) {
        left = greater(left, theirs.left);
        right = greater(right, theirs.right);
    }
    if (below < plane.back && above < plane.front) {
        left = greater(left, plane.right);
        right = greater(right, plane.left);
    }
    if (left < 0) return {0, 0};
    return {greater(other.x - plane.width + 1 - left, 0),
            lesser(other.x + theirs.width + right, shop.width)};
}

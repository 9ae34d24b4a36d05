// Handling by straight distances.

DEVICE i64 rise_by_links(const WorkingLayout& layout, int machine, Place to) {
    const Shop& shop = layout.shop;
    const i64* weights = shop.link_weights + (i64)layout.period * shop.link_count;
    i64 sum = 0;
    FOR_LANES(k, shop.machines[machine].first_straight, shop.machines[machine].end_straight) {
        Link link = shop.links[k];
        Cell theirs = layout.port(link.partner, link.partner_port);
        Cell before = layout.port(machine, link.port), after = port_of(shop, to, link.port);
        sum += weights[k] * (manhattan(after, theirs) - manhattan(before, theirs));
    }
    return team_sum(sum);
}

// Where most machines exchange material, a row of the flow matrix is quicker than the links.
DEVICE i64 rise_by_matrix(const WorkingLayout& layout, int machine, Place to) {
    const Shop& shop = layout.shop;
    Cell old_port = layout.port(machine, FIRST_PORT), new_port = port_of(shop, to, FIRST_PORT);
    const int* flows = shop.matrix + ((i64)layout.period * shop.count + machine) * shop.count_pitch;
    Ints sum = {};
    FOR_PACKS(k, shop.count) {
        Ints x = load(layout.ports(FIRST_PORT, X) + k), y = load(layout.ports(FIRST_PORT, Y) + k);
        Ints before = magnitude(x - old_port.x) + magnitude(y - old_port.y);
        Ints after = magnitude(x - new_port.x) + magnitude(y - new_port.y);
        sum += load(flows + k) * (after - before);
    }
    return pack_sum(sum);
}

// Were a machine's ports taken to a place.
DEVICE i64 handling_rise(const WorkingLayout& layout, int machine, Place to) {
    if (layout.shop.has_matrix) return rise_by_matrix(layout, machine, to);
    return rise_by_links(layout, machine, to);
}

struct Handling : Term {
    DEVICE i64 guess(const WorkingLayout& layout, int machine, Place to) const {
        return handling_rise(layout, machine, to);
    }

    DEVICE void placed(const WorkingLayout& layout, Attempt& attempt, int machine) const {
        attempt.rise += handling_rise(layout, machine, layout.places()[machine]);
    }
};

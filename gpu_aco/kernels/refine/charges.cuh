// What a machine's going elsewhere adds to a draft's cost.

DEVICE i64 rise_by_links(const Draft& draft, int machine, Place to) {
    const Shop& shop = draft.shop;
    const i64* weights = shop.link_weights + (i64)draft.period * shop.link_count;
    i64 sum = 0;
    FOR_LANES(k, shop.machines[machine].first_link, shop.machines[machine].end_link) {
        Link link = shop.links[k];
        Cell theirs = draft.port(link.partner, link.partner_port);
        Cell before = draft.port(machine, link.port), after = port_of(shop, to, link.port);
        sum += weights[k] * (manhattan(after, theirs) - manhattan(before, theirs));
    }
    return team_sum(sum);
}

// Where most machines exchange material, a row of the flow matrix is quicker than the links.
DEVICE i64 rise_by_matrix(const Draft& draft, int machine, Place to) {
    const Shop& shop = draft.shop;
    Cell old_port = draft.port(machine, FIRST_PORT), new_port = port_of(shop, to, FIRST_PORT);
    const int* flows = shop.matrix + ((i64)draft.period * shop.count + machine) * shop.count_pitch;
    Ints sum = {};
    FOR_PACKS(k, shop.count) {
        Ints x = load(draft.ports(FIRST_PORT, X) + k), y = load(draft.ports(FIRST_PORT, Y) + k);
        Ints before = magnitude(x - old_port.x) + magnitude(y - old_port.y);
        Ints after = magnitude(x - new_port.x) + magnitude(y - new_port.y);
        sum += load(flows + k) * (after - before);
    }
    return pack_sum(sum);
}

// In the handling, were its ports taken to a place.
DEVICE i64 rise(const Draft& draft, int machine, Place to) {
    if (draft.shop.has_matrix) return rise_by_matrix(draft, machine, to);
    return rise_by_links(draft, machine, to);
}

// With the price of moving, for a machine that is not in the log.
DEVICE i64 rise_with_price(const Draft& draft, int machine, Place to) {
    const Shop& shop = draft.shop;
    i64 handling = rise(draft, machine, to);
    if (!shop.has_todays) return handling;
    bool was_home = is_home(shop, draft.places()[machine]);
    if (was_home == is_home(shop, to)) return handling;
    return was_home ? handling + shop.move_costs[machine] : handling - shop.move_costs[machine];
}

// Counts a logged machine's being where it has been put.
DEVICE void charge(Draft& draft, int machine) {
    Place place = draft.places()[machine];
    draft.delta += rise(draft, machine, place);
    draft.count_move(machine, place, 1);
    SYNC();
    if (leader()) draft.write_ports(machine, place);
    SYNC();
}

DEVICE void charge_all(Draft& draft) {
    FOR(k, 0, draft.changes) charge(draft, draft.log()[k].machine);
}

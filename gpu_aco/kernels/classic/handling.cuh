// The handling between one machine, wherever it may stand, and those that are placed.

struct Partner { float weight; int x, y, sends; };  // a placed machine's port

struct Partners {
    const Partner* list;
    int count;
};

// Fills in `list`. Other lanes see it after the next SYNC.
DEVICE Partners gather_partners(const Shop& shop, const Place* places, int machine, Partner* list) {
    const Machine& record = shop.machines[machine];
    int count = 0;
    ROLLED for (int first = record.first_link; first < record.end_link; first += LANES) {
        int index = lesser(first + lane(), record.end_link - 1);
        Link link = shop.links[index];
        Place place = places[link.partner];
        bool counts = first + lane() < record.end_link && is_placed(place);
        int slot = team_append(counts, count);
        if (counts)
            list[slot] = {(float)shop.link_weights[index], port_x(shop, place, !link.sends),
                          port_y(shop, place, !link.sends), link.sends};
    }
    return {list, count};
}

// Manhattan distance separates, so handling is a cost by column plus a cost by row.
// This gives either, for corners at `lines` (a float or a pack of them).
template <Axis axis, class Real>
DEVICE Real handling_along(const Shop& shop, Partners partners, const Orientation& orientation, Real lines) {
    Real corners = lines * (float)shop.resolution;
    Real sum = {};
    FOR(k, 0, partners.count) {
        const Partner& partner = partners.list[k];
        int target = axis == X ? partner.x - (partner.sends ? orientation.out_x : orientation.in_x)
                               : partner.y - (partner.sends ? orientation.out_y : orientation.in_y);
        sum += partner.weight * magnitude(corners - (float)target);
    }
    return sum;
}

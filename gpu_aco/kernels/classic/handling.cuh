// The handling between one machine, wherever it may stand, and those that are placed.

// A placed machine's port, and which port of the machine in hand it is linked to.
struct Partner { float weight; Cell at; int port; };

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
        if (!counts) continue;
        Cell theirs = port_of(shop, place, link.partner_port);
        list[slot] = {(float)shop.link_weights[index], theirs, link.port};
    }
    return {list, count};
}

// Manhattan distance separates, so handling is a cost by column plus a cost by row.
// This gives either, for corners at `lines` (a float or a pack of them).
template <Axis axis, class Real>
DEVICE Real handling_along(const Shop& shop, Partners partners, int orientation, Real lines) {
    Real corners = lines * (float)shop.resolution;
    Real sum = {};
    FOR(k, 0, partners.count) {
        const Partner& partner = partners.list[k];
        int offset = along(axis, port_offset(shop, orientation, partner.port));
        int target = along(axis, partner.at) - offset;
        sum += partner.weight * magnitude(corners - (float)target);
    }
    return sum;
}

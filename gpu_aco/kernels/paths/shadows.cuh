// Where each machine stands on a carrier's lattice. _tensors/paths/shadows.py explains it.

DEVICE void cast_shadow(const Paths& paths, const Carrier& carrier, Place place, Axis axis,
                        int resolution, Shadow& shadow) {
    const Profile& profile = paths.profiles[carrier.first_profile + 2 * place.orientation + axis];
    LineIndex index = paths.indices[2 * carrier.index + axis];
    const i64* lines = paths.lines + index.first_line;
    int count = axis == X ? carrier.columns : carrier.rows;
    int position = axis == X ? place.x : place.y;
    i64 corner = position * paths.ticks;
    auto lines_below = [&](i64 offset) {
        i64 bound = corner + offset;
        i64 bucket = bound < 0 ? 0 : bound >> index.shift;
        int last = index.buckets - 1;
        int below = paths.lookups[index.first_bucket + (bucket < last ? (int)bucket : last)];
        below += lines[below] < bound;  // as a rule that is all, and it needs no branch
        ROLLED while (lines[below] < bound) ++below;
        return below;
    };

    int low = lines_below(profile.low), high = lines_below(profile.high);
    int low_side = NO_CONTACT, high_side = NO_CONTACT;
    if (low < high && low > 0)
        low_side = lines[low - 1] >= corner + profile.low - paths.leeway ? FLUSH : LOOSE;
    if (low < high && high < count)
        high_side = lines[high] < corner + profile.high + paths.leeway ? FLUSH : LOOSE;
    shadow.low = low;
    shadow.high = high;
    FOR(port, 0, profile.port_count) {
        const PortProfile& served = profile.ports[port];
        int at = greater(position * resolution + served.at + paths.unit / 2, 0) / paths.unit;
        at = lesser(at, index.last_at);
        int nearest = paths.lookups[index.first_at + at];
        int first = lines_below(served.first), end = lines_below(served.end);
        shadow.ports[port] = {first, end, nearest, at,
                              served.low_side * low_side, served.high_side * high_side};
    }
}

DEVICE void forget_shadows(const PathContext& context) {
    CastShadow* shadows = context.part<CastShadow>(context.at.shadows);
    FOR_LANES(k, 0, context.paths.count * context.shop.count) shadows[k].place = nowhere();
}

// Other lanes see them after the next SYNC.
DEVICE void cast_shadows(const PathEvaluation& evaluation) {
    const Shop& shop = evaluation.shop;
    FOR_LANES(machine, 0, shop.count) {
        Place place = evaluation.places[machine];
        CastShadow& cast = evaluation.shadows()[machine];
        if (!is_placed(place) || !differ(place, cast.place)) continue;
        cast.place = place;
        FOR(axis, 0, 2)
            cast_shadow(evaluation.paths, evaluation.carrier, place, (Axis)axis, shop.resolution,
                        cast.along[axis]);
    }
}

// Ants meet in pairs. The dearer takes the other's layout, the more likely the wider the gap.

KERNEL void select_ants(int pair, u8*, const Shop& shop, const Coefficients& coefficients,
                        const Heat& heat, const Steps& steps, Ants& ants) {
    // The keys past the ants' own: one for the pairing, and then one for each pair.
    Random pairing = {ant_key(coefficients.seed, steps.iteration, ants.count)};
    Random random = {ant_key(coefficients.seed, steps.iteration, ants.count + 1 + pair)};
    int offset = pairing.below(ants.count);
    int first = (offset + pair) % ants.count;
    int second = (offset + ants.count - 1 - pair) % ants.count;
    int winner = ants.costs[first] <= ants.costs[second] ? first : second;
    int loser = first + second - winner;

    i64 cost = ants.costs[winner];
    float pressure = (float)(ants.costs[loser] - cost) * heat.selection;
    if (pressure <= exponential(random.below(1 << UNIFORM_BITS))) return;
    const Place* from = ants.layouts + (i64)winner * shop.layout_size;
    Place* to = ants.layouts + (i64)loser * shop.layout_size;
    FOR_LANES(k, 0, shop.layout_size) to[k] = from[k];
    SYNC();
    if (leader()) ants.costs[loser] = cost;
}

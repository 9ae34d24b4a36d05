// What paths add to a layout's cost: a fine for each end that is cut off, and the detours of each
// carrier that cuts none off.

constexpr int ANY_NUMBER = 1 << 30;

struct PathCost {
    int cut_off;
    i64 detours;

    DEVICE i64 total(const Paths& paths) const { return cut_off * paths.fine + detours; }
};

// The paths of one team's layout, as it stands at each call.
struct PathEvaluator {
    const Shop& shop;
    const Paths& paths;
    const PathScratch& at;
    u8* scratch;
    const Place* places;

    // Once more than `most_cut_off` ends are, it gives up and tells only that.
    DEVICE PathCost cost(int most_cut_off, bool with_detours) const {
        PathCost cost = {0, 0};
        ROLLED for (int index = 0; index < paths.count && cost.cut_off <= most_cut_off; ++index) {
            PathEvaluation evaluation = {shop, paths, at, scratch, places, paths.carriers[index]};
            int cut_off = count_cut_off(evaluation, most_cut_off - cost.cut_off + 1);
            if (!cut_off && with_detours) cost.detours += cost_of_detours(evaluation);
            cost.cut_off += cut_off;
        }
        return cost;
    }
};

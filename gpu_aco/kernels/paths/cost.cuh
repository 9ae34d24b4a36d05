// What paths add to a layout's cost: a fine for each end that is cut off, and the detours of each
// carrier that cuts none off.

constexpr int ANY_NUMBER = 1 << 30;

struct PathCost {
    int cut_off;
    i64 detours;

    DEVICE i64 total(const Paths& paths) const { return cut_off * paths.fine + detours; }
};

// Finds the paths of one layout after another, in one team's scratch.
struct PathEvaluator : PathContext {
    // Once more than `most_cut_off` ends are, it gives up and tells only that.
    STEP PathCost cost(const Place* places, int period, int most_cut_off, bool with_detours) const {
        PathCost cost = {0, 0};
        ROLLED for (int index = 0; index < paths.count && cost.cut_off <= most_cut_off; ++index) {
            PathEvaluation evaluation = {*this, places, period, paths.carriers[index]};
            if (!evaluation.has_trips()) continue;
            int cut_off = count_cut_off(evaluation, most_cut_off - cost.cut_off + 1);
            cost.cut_off += cut_off;
            if (cut_off || !with_detours) continue;
            measure_detours(evaluation);
            cost.detours += weigh_detours(evaluation);
        }
        return cost;
    }

    // The latest layout's detours, in another period that needs the same ends.
    DEVICE i64 weigh_again(int period) const {
        i64 detours = 0;
        FOR(index, 0, paths.count) {
            PathEvaluation evaluation = {*this, nullptr, period, paths.carriers[index]};
            if (evaluation.has_trips()) detours += weigh_detours(evaluation);
        }
        return detours;
    }
};

// The carrier's main part: the connected part of the floor that serves most of its ends.

// Where the carrier can stand is one more footprint convolution: each machine closes its shadow.
DEVICE void paint_shadows(const PathEvaluation& evaluation) {
    Frame frame = evaluation.frame();
    unsigned *open = evaluation.unexplored(), *closed_twice = evaluation.closed_twice();
    bool counts_twice = evaluation.carrier.has_loose_sides;
    SYNC();  // spare
    cast_shadows(evaluation);
    SYNC();
    FOR_PACKS(i, frame.size()) {
        store(open + i, load(evaluation.empty_floor() + i));
        if (counts_twice) store(closed_twice + i, Words{});
    }
    FOR(machine, 0, evaluation.shop.count) {
        if (!is_placed(evaluation.places[machine])) continue;
        Span columns = {evaluation.shadow(machine, X).low, evaluation.shadow(machine, X).high};
        Span rows = {evaluation.shadow(machine, Y).low, evaluation.shadow(machine, Y).high};
        if (columns.low >= columns.high) continue;
        ROLLED for (int word = columns.low >> 5; word * WORD < columns.high; ++word) {
            unsigned bits = span_bits(columns, word);
            ROLLED for (int row = rows.low & -PACK; row < rows.high; row += PACK) {
                int i = word * frame.height + row;
                auto inside = (iota() + row >= rows.low) & (iota() + row < rows.high);
                Words closed = inside ? Words{} | bits : Words{};
                Words before = load(open + i);
                if (counts_twice)
                    store(closed_twice + i, load(closed_twice + i) | (closed & ~before));
                store(open + i, before & ~closed);
            }
        }
    }
    SYNC();
}

// An end's first halt that is set in a bitmap; its row is -1 if there is none.
DEVICE Point first_halt(const PathEvaluation& evaluation, const unsigned* bitmap, End end) {
    Point found = {-1, -1};
    evaluation.any_side(end, [&](Halts halts) {
        return evaluation.any_run(bitmap, halts, [&](int first, unsigned bits) {
            found = halts.at(first + lowest_bit(bits));
            return true;
        });
    });
    return found;
}

// Makes `reached` the part that holds a point.
STEP void flood(PathEvaluation evaluation, Point start) {
    Frame frame = evaluation.frame();
    Words bit = Words{} | 1u << (start.column & (WORD - 1));
    FOR_PACKS(i, frame.size())
        store(evaluation.reached() + i, iota() + i == evaluation.index_of(start) ? bit : Words{});
    ROLLED do fill_rows(frame, evaluation.reached(), evaluation.unexplored());
    while (fill_columns(frame, evaluation.reached(), evaluation.unexplored()));
}

// The ends that should be reached but are not, counted up to `enough`.
DEVICE int count_unreached(const PathEvaluation& evaluation, int enough) {
    int count = 0;
    ROLLED for (int index = 0; index < evaluation.carrier.ends && count < enough; ++index) {
        if (!evaluation.must_reach(index)) continue;
        count += first_halt(evaluation, evaluation.reached(), evaluation.end(index)).row < 0;
    }
    return count;
}

DEVICE void mark_explored(const PathEvaluation& evaluation) {
    unsigned* unexplored = evaluation.unexplored();
    FOR_PACKS(i, evaluation.frame().size())
        store(unexplored + i, load(unexplored + i) & ~load(evaluation.reached() + i));
    SYNC();
}

// How many ends the main part does not serve, or `enough` if that is less. If none, it is left in
// `reached`. Parts are tried in the order of their first halts, so one that comes after the first
// k ends' cuts off at least those k.
STEP int count_cut_off(PathEvaluation evaluation, int enough) {
    paint_shadows(evaluation);
    int fewest = enough;
    int passed = 0;
    ROLLED for (int index = 0; index < evaluation.carrier.ends && passed < fewest; ++index) {
        End end = evaluation.end(index);
        if (!evaluation.must_reach(index)) continue;
        ROLLED while (passed < fewest) {
            Point start = first_halt(evaluation, evaluation.unexplored(), end);
            if (start.row < 0) break;
            flood(evaluation, start);
            fewest = count_unreached(evaluation, fewest);
            if (!fewest) return 0;
            mark_explored(evaluation);
        }
        ++passed;
    }
    return lesser(fewest, passed);
}

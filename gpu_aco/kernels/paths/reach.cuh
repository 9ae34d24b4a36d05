// The carrier's main part: the connected part of the floor that serves most of its ends.

// Where the carrier can stand is one more footprint convolution: each machine closes its shadow.
DEVICE void paint_shadows(const Survey& survey) {
    Frame frame = survey.frame();
    unsigned *open = survey.unexplored(), *closed_twice = survey.closed_twice();
    bool counts_twice = survey.carrier.has_loose_sides;
    SYNC();
    FOR_PACKS(i, frame.size()) {
        store(open + i, load(survey.empty_floor() + i));
        if (counts_twice) store(closed_twice + i, Words{});
    }
    FOR(machine, 0, survey.shop.count) {
        Place place = survey.places[machine];
        if (!is_placed(place)) continue;
        Span columns = {survey.shadow(place, X).low, survey.shadow(place, X).high};
        Span rows = {survey.shadow(place, Y).low, survey.shadow(place, Y).high};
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

// An end's first stop that is set in a bitmap; its row is -1 if there is none.
DEVICE Point first_stop(const Survey& survey, const unsigned* bitmap, End end) {
    Point found = {-1, -1};
    survey.any_side(end, [&](Stops stops) {
        return survey.any_run(bitmap, stops, [&](int first, unsigned bits) {
            found = stops.at(first + lowest_bit(bits));
            return true;
        });
    });
    return found;
}

// Makes `reached` the part that holds a point.
STEP void flood(Survey survey, Point start) {
    Frame frame = survey.frame();
    Words bit = Words{} | 1u << (start.column & (WORD - 1));
    FOR_PACKS(i, frame.size())
        store(survey.reached() + i, iota() + i == survey.index_of(start) ? bit : Words{});
    ROLLED do fill_rows(frame, survey.reached(), survey.unexplored());
    while (fill_columns(frame, survey.reached(), survey.unexplored()));
}

// The ends that stand but are not reached, counted up to `enough`.
DEVICE int count_unreached(const Survey& survey, int enough) {
    int count = 0;
    ROLLED for (int index = 0; index < survey.carrier.ends && count < enough; ++index) {
        End end = survey.end(index);
        count += survey.is_standing(end) && first_stop(survey, survey.reached(), end).row < 0;
    }
    return count;
}

DEVICE void mark_explored(const Survey& survey) {
    FOR_PACKS(i, survey.frame().size())
        store(survey.unexplored() + i, load(survey.unexplored() + i) & ~load(survey.reached() + i));
    SYNC();
}

// How many ends the main part does not serve, or `enough` if that is less. If none, it is left in
// `reached`. Parts are tried in the order of their first stops, so one that comes after the first
// k ends' cuts off at least those k.
STEP int count_cut_off(Survey survey, int enough) {
    paint_shadows(survey);
    int fewest = enough;
    int passed = 0;
    ROLLED for (int index = 0; index < survey.carrier.ends && passed < fewest; ++index) {
        End end = survey.end(index);
        if (!survey.is_standing(end)) continue;
        ROLLED while (passed < fewest) {
            Point start = first_stop(survey, survey.unexplored(), end);
            if (start.row < 0) break;
            flood(survey, start);
            fewest = count_unreached(survey, fewest);
            if (!fewest) return 0;
            mark_explored(survey);
        }
        ++passed;
    }
    return lesser(fewest, passed);
}

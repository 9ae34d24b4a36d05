// The teams of a crew advance one chain of moves together. Each has its own copy of the layout.
//
// Most moves change nothing, so the teams try the next ones at once. The earliest that does change
// something is copied by all, and the later ones are tried again. That gives exactly the chain of
// one team alone, whatever the size of the crew.

// One team's turn at a step. It is overtaken if an earlier step turns out to change the layout.
struct Ticket {
    int number;  // the step, and then the team
    const int* earliest;

    DEVICE int step() const { return number / MOST_CREW; }
    DEVICE bool is_overtaken() const { return number >= crew_read(earliest); }
};

// From one change to the next.
struct Round {
    int next_step;
    int earliest;  // of the tickets that changed something; or else the first beyond the steps
};

// Tries moves until one changes the layout, and returns its ticket; or -1 if none is left.
template <class Chain> DEVICE int look_for_change(Chain& chain, Round& round) {
    ROLLED for (;;) {
        int step = crew_count_on(&round.next_step);
        Ticket ticket = {step * MOST_CREW + crew_member(), &round.earliest};
        if (ticket.is_overtaken()) return -1;
        if (!chain.attempt(ticket)) continue;
        crew_lower(&round.earliest, ticket.number);
        return ticket.number;
    }
}

// A chain has these:
//   attempt(ticket)  tries a move. If it changes nothing, or is not accepted, it is taken back.
//                    Or else it is left in place, with its outcome in the scratch.
//   take_back()      undoes such a move after all
//   copy(scratch)    makes the move that another team has left in place
//   keep()           goes on from the move that was made or copied
template <class Chain>
DEVICE void anneal_together(Chain& chain, const Steps& steps, const LayoutScratch& at,
                            u8* scratch) {
    u8* first_scratch = scratch - (i64)crew_member() * at.team_bytes;
    Round* rounds = (Round*)(first_scratch + at.rounds);  // two, which take turns
    bool sets_up = crew_member() == 0 && leader();
    int beyond = steps.end * MOST_CREW;
    if (sets_up) rounds[0] = {steps.first, beyond};
    ROLLED for (int turn = 0;; turn ^= 1) {
        CREW_SYNC();
        int ticket = look_for_change(chain, rounds[turn]);
        CREW_SYNC();
        int earliest = rounds[turn].earliest;
        if (earliest == beyond) return;
        if (MOST_CREW > 1 && ticket != earliest) {
            if (ticket >= 0) chain.take_back();
            chain.copy(first_scratch + (i64)(earliest % MOST_CREW) * at.team_bytes);
        }
        chain.keep();
        if (sets_up) rounds[turn ^ 1] = {earliest / MOST_CREW + 1, beyond};
    }
}

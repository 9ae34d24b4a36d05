"""A kernel's control flow: its straight runs, and where parted lanes meet again."""

from itertools import pairwise

from bench.ptxsim.operation import Operation

_ENDS_RUN = ("bra", "exit", "trap", "bar")
_MEETS = ("shfl", "vote", "match", "redux", "warp_sync", "activemask")
_MOST_PREDICATED = 7  # instructions; what ptxas allows, from memory


def runs(code: list[Operation]) -> list[range]:
    """Stretches that are entered only at the top, and that no other warp interrupts."""
    starts = {0, len(code)} | {operation.target for operation in code if operation.op == "bra"}
    starts |= {
        k + 1
        for k, operation in enumerate(code)
        if operation.op in _ENDS_RUN or "polls" in operation.flags
    }
    return [range(*pair) for pair in pairwise(sorted(starts))]


def simplify(code: list[Operation]) -> list[Operation]:
    """As ptxas does, guards a few instructions rather than branch around them, and drops a jump
    to the next line. Each lane executes the same operations as before."""
    targets, dropped = {operation.target for operation in code if operation.op == "bra"}, set()
    for k, branch in enumerate(code):
        if branch.op != "bra" or not k < branch.target <= k + 4 * _MOST_PREDICATED:
            continue
        body = code[k + 1 : branch.target]
        plain = not any(
            operation.guard or operation.op in _ENDS_RUN + _MEETS or branch.guard in operation.dsts
            for operation in body
        )
        short = sum(not operation.is_free for operation in body) <= _MOST_PREDICATED
        closed = targets.isdisjoint(range(k + 1, branch.target))
        if plain and short and closed and (branch.guard or not body):
            dropped.add(k)
            for operation in body:
                operation.guard, operation.negated = branch.guard, not branch.negated
    kept: list[Operation] = []
    new_index = []
    for k, operation in enumerate(code):
        new_index.append(len(kept))
        kept += [operation] * (k not in dropped)
    for operation in kept:
        if operation.op == "bra":
            operation.target = new_index[operation.target]
    return kept


def joins(code: list[Operation]) -> dict[int, int]:
    """For the last operation of each run, the start of its nearest post-dominator, or -1."""
    blocks = runs(code)
    number = {run.start: k for k, run in enumerate(blocks)}
    following = []
    for run in blocks:
        last = code[run[-1]]
        goes_on = last.guard or last.op not in ("bra", "exit", "trap")
        following.append([number[pc] for pc in [last.target] * (last.op == "bra")])
        if goes_on:
            following[-1].append(number[run.stop])

    everything = (1 << len(blocks)) - 1  # sets of blocks are bits
    after, changed = [everything] * len(blocks), True
    while changed:
        changed = False
        for k in reversed(range(len(blocks))):
            common = everything if following[k] or code[blocks[k][-1]].op == "trap" else 0
            for successor in following[k]:
                common &= after[successor]
            changed |= after[k] != common | 1 << k
            after[k] = common | 1 << k
    start = {first: run.start for first, run in zip(after, blocks, strict=True)}
    return {run[-1]: start.get(after[k] & ~(1 << k), -1) for k, run in enumerate(blocks)}

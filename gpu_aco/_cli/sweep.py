"""`gpu-aco sweep`."""

from argparse import Namespace
from contextlib import ExitStack
from typing import Any

import gpu_aco
from gpu_aco._cli.commands import INTERRUPTED
from gpu_aco._cli.console import open_bar
from gpu_aco._sweep.folder import count_done
from gpu_aco._sweep.spec import read_spec

_BAR = "Trials {n:,}/{total:,} |{bar}| {elapsed}, {remaining} left"


def sweep(options: Namespace) -> int:
    """Try many settings, on this machine or on a cluster. Running again does what is missing."""
    if options.dry_run:
        spec = read_spec(options.file)
        print(spec)
        if options.out:
            done = count_done(options.out, spec)
            print(f"{done:,} done in {options.out}, {spec.count - done:,} to run.")
        return 0
    if options.out is None:
        raise gpu_aco.InputError("Give --out DIR, the folder that keeps the trials.")
    bars: list[Any] = []
    with ExitStack() as stack:

        def show(done: int, total: int) -> None:
            if not bars:
                bar = open_bar(_BAR, total, options.quiet, initial=done, smoothing=0.05)
                bars.append(stack.enter_context(bar))
            bars[0].update(done - bars[0].n)

        where = {"scheduler": options.scheduler, "workers": options.workers}
        outcome = gpu_aco.sweep(options.file, options.out, progress=show, **where)
    print(outcome)
    if outcome.interrupted:
        return INTERRUPTED
    return 1 if outcome.failed else 0

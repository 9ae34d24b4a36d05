"""The commands that work on a problem. Each docstring is its help, and each returns its status."""

import logging
import os
from argparse import Namespace
from dataclasses import fields
from importlib.resources import files
from pathlib import Path

import gpu_aco
from gpu_aco._cli.console import progress_bar
from gpu_aco._files.output import check_writable, write_atomically
from gpu_aco._report.picture import picture_format
from gpu_aco._search.settings import Settings

INTERRUPTED = 130
EXAMPLE = "gearbox-shop.toml"

log = logging.getLogger("gpu_aco")


def solve(options: Namespace) -> int:
    """Search for the cheapest layout. Ctrl-C keeps the best so far."""
    problem = gpu_aco.load(options.problem)
    _check_outputs(options, options.problem)
    settings = {setting.name: getattr(options, setting.name) for setting in fields(Settings)}
    with progress_bar(options.quiet) as progress:
        result = gpu_aco.solve(problem, start=options.start, progress=progress, **settings)
    _deliver(result, options)
    return INTERRUPTED if result.run and result.run.interrupted else 0


def evaluate(options: Namespace) -> int:
    """Give the cost and the faults of today's layout, or of a given one."""
    problem = gpu_aco.load(options.problem)
    _check_outputs(options, options.problem, options.layout)
    _deliver(gpu_aco.evaluate(problem, options.layout), options)
    return 0


def example(options: Namespace) -> int:
    """Copy the example shop into a folder, solve it and draw it."""
    path = options.folder / EXAMPLE
    try:
        options.folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise gpu_aco.InputError(f"{options.folder}: cannot be made: {error.strerror}.") from None
    if path.exists():  # the user may have edited it
        log.info(f"Solving {path}, which is already there")
    else:
        write_atomically(path, (files("gpu_aco") / "examples" / EXAMPLE).read_bytes())
        log.info(f"Wrote {path}")
    outputs = {"out": path.with_suffix(".result.json"), "picture": path.with_suffix(".png")}
    return solve(Namespace(problem=path, **outputs, **vars(options)))


def _check_outputs(options: Namespace, *inputs: Path | None) -> None:
    if options.picture:
        picture_format(options.picture)
    taken = {os.path.realpath(path) for path in inputs if path}
    for path in filter(None, (options.out, options.picture)):
        if os.path.realpath(path) in taken:
            raise gpu_aco.InputError(f"{path}: this command also uses that file. Choose another.")
        taken.add(os.path.realpath(path))
        check_writable(path)


def _deliver(result: gpu_aco.Result, options: Namespace) -> None:
    """The result file comes first, and the summary is shown even if a disk has filled up."""
    try:
        for path, write in ((options.out, result.save), (options.picture, result.draw)):
            if path:
                write(path)
                log.info(f"Wrote {path}")
    finally:
        print(result)

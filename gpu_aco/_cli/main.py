"""The `gpu-aco` command: its arguments, and the exit status for each kind of failure."""

import argparse
import errno
import io
import logging
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

import gpu_aco
from gpu_aco._cli import commands
from gpu_aco._cli.console import notices
from gpu_aco._cli.doctor import doctor
from gpu_aco._cli.edit import add_edit_flags, edit
from gpu_aco._cli.importing import add_import_flags, import_drawing
from gpu_aco._cli.repeats import StoreLast, warn_of_repeats
from gpu_aco._cli.sweep import sweep
from gpu_aco._cli.tables import add_table_flags
from gpu_aco._errors import printable
from gpu_aco._report.formats import REPORTS
from gpu_aco._run.settings import OPTIONS, Settings

_OUT_OF_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gpu-aco",
        description="Find where a factory's machines should stand.",
        epilog="Exit status: 0 done, 1 a trial or a check failed, 2 bad input or usage, "
        "3 no feasible layout, 130 interrupted.",
    )
    parser.add_argument("--version", action="version", version=f"gpu-aco {gpu_aco.__version__}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, run: Callable[[argparse.Namespace], int]) -> argparse.ArgumentParser:
        # Without abbreviations, a flag added later cannot break a script.
        sub = subparsers.add_parser(
            name, help=run.__doc__, description=run.__doc__, allow_abbrev=False
        )
        for usual in (None, "store"):
            sub.register("action", usual, StoreLast)
        sub.set_defaults(run=run)
        sub.add_argument("--quiet", "-q", action="store_true", help="no progress and no notices")
        return sub

    solve = command("solve", commands.solve)
    evaluate = command("evaluate", commands.evaluate)
    report = command("report", commands.report)
    convert = command("convert", commands.convert)
    editor = command("edit", edit)
    for sub in (solve, evaluate, report, convert, editor):
        _add_problem(sub)
    add_edit_flags(editor)
    for sub in (solve, evaluate):
        sub.add_argument("--out", type=Path, metavar="RESULT", help="write the result as JSON")
        sub.add_argument("--picture", type=Path, metavar="FILE", help="draw it: .png, .svg, .pdf")
    evaluate.add_argument("--layout", type=Path, metavar="RESULT", help="instead of today's")
    report.add_argument("result", type=Path, nargs="?", metavar="RESULT", help="from solve --out")
    for sub, flag in ((solve, "--report"), (evaluate, "--report"), (report, "--out")):
        sub.add_argument(
            flag,
            dest="reports",
            type=Path,
            metavar="FILE",
            action="append",
            required=sub is report,
            help=f"write a report: .{', .'.join(REPORTS)}; may be repeated",
        )
        sub.add_argument(
            "--drawing", type=Path, metavar="DRAWING.dxf", help="a .dxf report is a copy of this"
        )
        sub.add_argument("--period", metavar="NAME", help="that the copy shows; default: the first")
    report.add_argument("--moves", type=int, metavar="N", help="its best with at most so many")
    convert.add_argument("target", type=Path, nargs="?", metavar="FILE", help=".json or .xlsx")
    convert.add_argument("--out", type=Path, metavar="FILE", help="the same, as a flag")
    template = command("template", commands.template)
    template.add_argument("file", type=Path, metavar="FILE.xlsx")
    example = command("example", commands.example)
    example.add_argument(
        "folder", type=Path, nargs="?", default=commands.EXAMPLE_FOLDER, help="default: %(default)s"
    )
    for sub in (solve, example):
        _add_settings(sub)
    add_import_flags(command("import", import_drawing))
    _add_sweep(command("sweep", sweep))
    command("doctor", doctor)
    return parser


def _add_problem(parser: argparse.ArgumentParser) -> None:
    kinds = "a .json or .toml file, a workbook, or a QAPLIB or single-row instance"
    parser.add_argument("problem", type=Path, nargs="?", metavar="PROBLEM", help=kinds)
    parser.add_argument(
        "--path-width",
        type=float,
        metavar="W",
        help="give every flow a path this wide, for a person, a cart or a forklift; 0 for none",
    )
    add_table_flags(parser)


def _add_sweep(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="SWEEP.toml")
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="keeps the trials; reuse it to go on"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="of a Dask cluster; default: local")
    parser.add_argument("--workers", type=int, metavar="N", help="at most so many local workers")
    parser.add_argument(
        "--dry-run", action="store_true", help="check the file and count the trials"
    )


def _add_settings(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("settings")
    group.add_argument("--start", type=Path, metavar="RESULT", help="continue from this layout")
    group.add_argument("--settings", type=Path, metavar="FILE", help="TOML; flags override it")
    group.add_argument("--checkpoint", type=Path, metavar="FILE", help="save to it, resume from it")
    group.add_argument(
        "--pin",
        action="append",
        default=[],
        metavar="NAME[=X,Y[,TURN]]",
        help="hold a machine there, or as in the start, or as today; may be repeated",
    )
    group.add_argument(
        "--worth-of-moves", action="store_true", help="also find the best 1, 2, 3, 5, 8, ... moves"
    )
    defaults = Settings()
    for name, option in OPTIONS.items():
        default = getattr(defaults, name)
        number = "N" if option.kind is int else "X"
        group.add_argument(
            f"--{name.replace('_', '-')}",
            type=option.kind,
            metavar="|".join(option.choices) or number,
            help=option.meaning if default is None else f"{option.meaning} (default: {default})",
        )


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    """argparse gives up on optional positionals at the first flag, so the rest are taken here."""
    parser = build_parser()
    options, rest = parser.parse_known_args(arguments)
    for name in ("problem", "result", "target"):
        if rest and not rest[0].startswith("-") and getattr(options, name, "none") is None:
            setattr(options, name, Path(rest.pop(0)))
    if rest:
        parser.error(printable(f"unrecognized arguments: {' '.join(rest)}"))
    return options


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    options = _parse(arguments)
    try:
        with notices(logging.WARNING if options.quiet else logging.INFO):
            warn_of_repeats(options)
            status: int = options.run(options)
        sys.stdout.flush()
    except (gpu_aco.InputError, gpu_aco.BackendError) as error:
        return _fail(str(error), 2)
    except MemoryError:
        return _fail("ran out of memory. Use a coarser floor.cell, or fewer ants.", 2)
    except gpu_aco.InfeasibleError as error:
        return _fail(str(error), 3)
    except KeyboardInterrupt:
        return _fail("interrupted.", commands.INTERRUPTED)
    except BrokenPipeError:  # as after `| head`; the files are written by then
        _discard_output()
        return 0
    except OSError as error:
        if error.errno not in _OUT_OF_ROOM:
            raise
        _discard_output()
        return _fail(f"{error.filename or 'the output'}: cannot be written: {error.strerror}.", 2)
    return status


def _discard_output() -> None:
    """Keeps Python from failing once more as it ends, in writing what is left to write."""
    with suppress(OSError):
        sys.stdout.flush()
        return
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _fail(message: str, status: int) -> int:
    print(f"gpu-aco: error: {message}", file=sys.stderr)
    return status

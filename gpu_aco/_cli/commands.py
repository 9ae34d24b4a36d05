"""The commands that work on a problem. Each docstring is its help, and each returns its status."""

from argparse import Namespace
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import gpu_aco
from gpu_aco._api.problem import data_of
from gpu_aco._cli.console import progress_bar
from gpu_aco._cli.repeats import last_words
from gpu_aco._cli.tables import table_keywords
from gpu_aco._files.output import check_writable, is_same_file, make_folder, write_atomically
from gpu_aco._files.values import Value
from gpu_aco._formats.problems import check_suffix
from gpu_aco._formats.protection import check_no_drawing, check_replaceable
from gpu_aco._notices import log
from gpu_aco._report.formats import PICTURES, check_drawing, report_format
from gpu_aco._run.settings import OPTIONS
from gpu_aco._run.settings_file import with_settings_file

INTERRUPTED = 130
EXAMPLE_FOLDER = Path("example-output")
EXAMPLE = Path(gpu_aco.__file__).parent / "examples" / "gearbox-shop.toml"


def solve(options: Namespace) -> int:
    """Search for the cheapest layout. Ctrl-C keeps the best so far."""
    problem = load_problem(options)
    _check_outputs(options, problem, options.settings, options.checkpoint)
    if options.drawing:
        check_drawing(data_of(problem), options.drawing)
    settings = {name: getattr(options, name) for name in OPTIONS}
    if options.settings:
        settings = with_settings_file(options.settings, settings)
    with progress_bar(options.quiet) as progress:
        files = {"start": options.start, "checkpoint": options.checkpoint}
        wishes = {"pin": _pins(problem, options.pin), "worth_of_moves": options.worth_of_moves}
        result = gpu_aco.solve(problem, progress=progress, **files, **wishes, **settings)
    _deliver(result, options)
    if result.run and result.run.fault:
        raise gpu_aco.BackendError(result.run.fault)
    return INTERRUPTED if result.run and result.run.interrupted else 0


def evaluate(options: Namespace) -> int:
    """Give the cost and the faults of today's layout, or of a given one."""
    problem = load_problem(options)
    _check_outputs(options, problem, options.layout)
    _deliver(gpu_aco.evaluate(problem, options.layout), options)
    return 0


def report(options: Namespace) -> int:
    """Present a result as a page, a plan or tables."""
    path = _after_problem(options, options.result, "RESULT")
    problem = load_problem(options)
    _check_outputs(options, problem, path)
    result = gpu_aco.load_result(problem, path)
    _write_reports(result if options.moves is None else result.with_moves(options.moves), options)
    return 0


def convert(options: Namespace) -> int:
    """Save a problem as JSON or as a workbook, without loss."""
    if options.out and options.target:
        raise gpu_aco.InputError("Give FILE or --out, not both.")
    path = options.out or _after_problem(options, options.target, "FILE to write")
    check_suffix(path)
    _write(path, load_problem(options).save)
    return 0


def template(options: Namespace) -> int:
    """Write a filled-in workbook to put your own shop into."""
    if options.file.suffix.lower() != ".xlsx":
        raise gpu_aco.InputError(f"{options.file}: its name must end in .xlsx.")
    if options.file.exists():  # it may be filled in by now
        raise gpu_aco.InputError(f"{options.file}: is already there. Choose another name.")
    _write(options.file, gpu_aco.load(EXAMPLE.with_name("template.toml")).save)
    return 0


def example(options: Namespace) -> int:
    """Copy the example shop and its drawing into a folder, solve it and write its report."""
    if (options.folder / EXAMPLE.name).exists():
        log.info(f"Solving {options.folder / EXAMPLE.name}, which is already there")
    path = copy_example(options.folder)
    page = path.with_suffix(".html")
    outputs = {"out": path.with_suffix(".result.json"), "picture": path.with_suffix(".png")}
    given = dict.fromkeys(("path_width", "drawing", "period")) | vars(options) | outputs
    status = solve(Namespace(problem=path, reports=[page], **given))
    print(f"\nOpen the report in a browser: {page.resolve().as_uri()}")
    return status


def copy_example(folder: Path) -> Path:
    """The problem's file. What is there already stays, since the user may have edited it."""
    make_folder(folder)
    for original in sorted(EXAMPLE.parent.glob("gearbox-*")):
        if not (folder / original.name).exists():
            _write(folder / original.name, partial(write_atomically, content=original.read_bytes()))
    return folder / EXAMPLE.name


def load_problem(options: Namespace) -> gpu_aco.Problem:
    return gpu_aco.load(options.problem, path_width=options.path_width, **table_keywords(options))


def _after_problem(options: Namespace, second: Path | None, what: str) -> Path:
    """The file that follows PROBLEM, which comes first when tables stand in for that."""
    if second is None and options.machines:
        second = options.problem
        options.problem = None
    if second is None:
        raise gpu_aco.InputError(f"The {what} is missing.")
    return second


def _pins(problem: gpu_aco.Problem, statements: Iterable[str]) -> dict[str, list[float] | None]:
    """Each is NAME or NAME=X,Y[,ROTATION]; and a name may have a = of its own."""
    names = {machine.name for machine in problem.machines}
    pins: list[tuple[str, list[float] | None]] = []
    for statement in statements:
        name, _, place = statement.rpartition("=")
        if statement in names or not name:
            pins.append((statement, None))
            continue
        try:
            pins.append((name, [float(number) for number in place.split(",")]))
        except ValueError:
            raise gpu_aco.InputError(f"--pin: {statement!r} must be like Saw=4,2.5.") from None
    return last_words("--pin", pins)


def _period(problem: gpu_aco.Problem, options: Namespace) -> int:
    if options.period is None:
        return 0
    numbers = {period.name: number for number, period in enumerate(problem.periods)}
    return numbers[Value(options.period, problem.source, "--period").known("period", numbers)]


def _check_outputs(options: Namespace, problem: gpu_aco.Problem, *inputs: Path | None) -> None:
    reports = options.reports or ()
    kinds = [report_format(path) for path in reports]
    result, picture = (vars(options).get(name) for name in ("out", "picture"))
    if picture:
        report_format(picture, PICTURES)
    _check_free([result, picture, *reports], [*problem.files, options.drawing, *inputs])
    for path in reports:
        check_no_drawing(path, data_of(problem))
    _period(problem, options)
    if options.period and not options.drawing:
        raise gpu_aco.InputError("--period goes with --drawing. Other reports have every period.")
    if options.drawing and "dxf" not in kinds:
        raise gpu_aco.InputError("--drawing needs a report that ends in .dxf, to be its copy.")


def _check_free(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    taken = list(filter(None, inputs))
    for path in filter(None, outputs):
        if any(is_same_file(path, other) for other in taken):
            raise gpu_aco.InputError(f"{path}: this command also uses that file. Choose another.")
        taken.append(path)
        check_writable(path)
        check_replaceable(path, ())


def _write(path: Path | None, write: Callable[[Path], None]) -> None:
    if path:
        write(path)
        log.info(f"Wrote {path}")


def _write_reports(result: gpu_aco.Result, options: Namespace) -> None:
    period = _period(result.problem, options)
    for path in options.reports or ():
        drawing = options.drawing if report_format(path) == "dxf" else None
        _write(path, partial(result.report, drawing=drawing, period=period))


def _deliver(result: gpu_aco.Result, options: Namespace) -> None:
    """The result file comes first, and the summary is shown even if a disk has filled up."""
    try:
        _write(options.out, result.save)
        _write(options.picture, result.draw)
        _write_reports(result, options)
    finally:
        print(result)

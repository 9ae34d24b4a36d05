"""`gpu-aco edit`."""

import argparse
import threading
import webbrowser
from importlib.util import find_spec
from pathlib import Path

import gpu_aco
from gpu_aco._api.problem import data_of
from gpu_aco._cli.commands import EXAMPLE_FOLDER, copy_example, load_problem
from gpu_aco._formats.results import layout_document, read_plan
from gpu_aco._model.checks import check_has_machines
from gpu_aco._notices import log
from gpu_aco._report.formats import check_drawing


def add_edit_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--layout", type=Path, metavar="RESULT", help="begin with this one")
    parser.add_argument("--drawing", type=Path, metavar="DRAWING.dxf", help="to offer a copy of")
    parser.add_argument("--port", type=int, default=0, metavar="N", help="default: any free one")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def edit(options: argparse.Namespace) -> int:
    """Drag, pin and solve in a browser. Without a problem, open the example."""
    if not all(map(find_spec, ("starlette", "uvicorn", "locket"))):
        raise gpu_aco.BackendError(
            "The editor needs Starlette, uvicorn and locket. "
            'From the gpu-aco folder, run pip install ".[edit]".'
        )
    from gpu_aco._editor.journal import held, journal_path
    from gpu_aco._editor.server import serve
    from gpu_aco._editor.session import Session

    if not (options.problem or options.machines or options.flows):
        options.problem = copy_example(EXAMPLE_FOLDER)
    problem = data_of(load_problem(options))
    check_has_machines(problem)
    if options.drawing:
        check_drawing(problem, options.drawing)
    layout = read_plan(layout_document(options.layout), problem) if options.layout else None
    journal = journal_path(problem.files[0])

    def announce(address: str) -> None:
        print(address, flush=True)
        log.info("The editor is at that address. Ctrl-C ends it, and your edits are kept.")
        if not options.no_browser:  # which may not return until the browser is closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    with held(journal):
        session = Session(
            problem, journal, layout, is_path_width_asked=options.path_width is not None
        )
        serve(session, options.port, options.drawing, announce)
    return 0

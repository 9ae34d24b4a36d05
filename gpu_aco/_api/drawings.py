"""`survey_drawing` and `import_drawing`. Their libraries are slow to load, so they load late."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gpu_aco._api.problem import File, Problem, problem_of
from gpu_aco._errors import InputError
from gpu_aco._files.output import write_atomically
from gpu_aco._files.values import Value
from gpu_aco._formats.adjustments import Adjustments
from gpu_aco._formats.protection import check_replaceable
from gpu_aco._formats.records import DRAWING_UNITS, read_drawing_key
from gpu_aco._formats.tables.assembly import Tables
from gpu_aco._formats.tables.choices import Choices
from gpu_aco._model.checks import check_fixed_machines
from gpu_aco._report.formats import PICTURES, report_format

if TYPE_CHECKING:
    from gpu_aco._formats.drawings.survey import Survey

LayerNames = str | Iterable[str]


def survey_drawing(path: File, *, unit: str | None = None) -> "Survey":
    """List the layers of a DXF file, with a guess at their roles and at its unit.

    `import_drawing(path, **survey_drawing(path).keywords)` takes the guesses.

    Raises:
        InputError: The file is no readable DXF file.
    """
    from gpu_aco._formats.drawings.opening import open_drawing, reading
    from gpu_aco._formats.drawings.survey import survey

    if unit is not None:
        Value(unit, "", "--unit").among(DRAWING_UNITS)
    document = open_drawing(Path(path))
    with reading(Path(path)):
        return survey(document, Path(path), unit)


def import_drawing(
    path: File,
    *,
    walls: LayerNames,
    blocked: LayerNames = (),
    aisles: LayerNames = (),
    equipment: LayerNames = (),
    unit: str | None = None,
    hall: int | None = None,
    aisle_width: float | None = None,
    problem_unit: str = "m",
    path_width: float | None = None,
    picture: File | None = None,
    machines: File | None = None,
    flows: File | Iterable[File] | None = None,
    demand: File | None = None,
    costs: File | None = None,
    carriers: File | None = None,
    areas: File | None = None,
    years: float | None = None,
    load_from: str | None = None,
    workspace: float | Mapping[str, float] | None = None,
    **table_options: Any,
) -> Problem:
    """Read a hall and its machines from a DXF file.

    Args:
        walls: The layer, or layers, of the outer and inner walls.
        blocked: Those of columns, and of whatever else no machine may stand on.
        aisles: Those of the aisles, as outlines or as centre lines.
        equipment: Those of the machines, as blocks or as outlines.
        unit: The drawing's, in place of what its header says: "m", "cm", "mm", "in" or "ft".
        hall: Which of several, from 1 in the west.
        aisle_width: Of aisles that are drawn as centre lines, in the problem's unit.
        problem_unit: That of the problem's lengths.
        path_width: The width that a carrier needs.
        picture: A .png, .svg or .pdf file in which to draw what was understood over the original.
        machines: A table that adds move costs, clearances and the like, by name.
        flows: Tables of flows. They and all that follows are as for `load`.

    Raises:
        InputError: A file is unreadable or wrong, or the drawing's unit or hall is in doubt.
    """
    from gpu_aco._formats.drawings.importing import import_problem, original_lines

    layers = {"walls": walls, "blocked": blocked, "aisles": aisles, "equipment": equipment}
    record = {role: [names] if isinstance(names, str) else names for role, names in layers.items()}
    key = read_drawing_key(Value(record | {"unit": unit, "hall": hall}, str(path)))
    Value(problem_unit, "", "--problem-unit").among(DRAWING_UNITS)
    if aisle_width is not None:
        Value(aisle_width, "", "--aisle-width").number(positive=True)
    if (demand or costs) and not flows:
        raise InputError("--demand and --costs go with --flows.")
    tables = Tables.of(None, machines, flows, demand, costs, carriers, areas)
    if picture is not None:
        report_format(picture, PICTURES)
        check_replaceable(picture, [Path(path), *tables.files])
    choices = Choices(
        **{name: choice for name, choice in table_options.items() if choice is not None}
    )
    imported = import_problem(Path(path), key, problem_unit, aisle_width, tables, choices)
    problem = imported.problem
    check_fixed_machines(problem)
    if picture is not None:
        from gpu_aco._report.figures import figure_bytes
        from gpu_aco._report.overlay import overlay_figure

        figure = overlay_figure(problem, original_lines(imported))
        write_atomically(picture, figure_bytes(figure, report_format(picture)))
    return problem_of(Adjustments(path_width, years, load_from, workspace).applied_to(problem))

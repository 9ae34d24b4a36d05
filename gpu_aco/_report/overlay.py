"""What an import understood, drawn over the lines of the drawing."""

from collections.abc import Sequence

from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from gpu_aco._formats.drawings.strokes import Points
from gpu_aco._model.assessment import Assessment
from gpu_aco._model.parts import Box
from gpu_aco._model.problem import ProblemData
from gpu_aco._report.figures import Picture, house_style
from gpu_aco._report.labels import shortened
from gpu_aco._report.plan import draw_plan, patch_style
from gpu_aco._report.scene import Scene, legend_of
from gpu_aco._report.styles import caption
from gpu_aco._text import plain

_ORIGINAL = "#d0104c"
_LONGER_SIDE = 13  # inches
_MARGIN = 0.05  # of the hall's longer side


@house_style()
def overlay_figure(problem: ProblemData, lines: Sequence[Points]) -> Figure:
    """`lines` are in the problem's coordinates."""
    floor = problem.floor
    roles = ["Fixed" if machine.fixed else "Stays" for machine in problem.machines]
    scene = Scene("", Assessment(problem.during(range(0)), problem.today), roles)
    margin = _MARGIN * max(floor.width, floor.height)
    view = Box(-margin, -margin, floor.width + margin, floor.height + margin)
    scale = _LONGER_SIDE / max(view.width, view.height)
    width, height = max(view.width * scale + 1, 8), view.height * scale + 1.6
    figure = Picture(figsize=(width, height))
    place = 0.7 / width, 1 / height, view.width * scale / width, view.height * scale / height
    axes = figure.add_axes(place)
    draw_plan(axes, scene, view, 72 * scale)
    axes.add_collection(LineCollection(list(lines), colors=_ORIGINAL, linewidths=0.5, zorder=5))
    size = f"{floor.width:g} × {floor.height:g} {problem.unit}"
    axes.set_title(
        f"{shortened(plain(problem.name), 60)}, as understood: {size}", loc="left", size=13
    )
    captions = {"Stays": "Machine"}
    handles: list[Patch | Line2D] = [
        Patch(label=captions.get(style, caption(style)), **patch_style(style))
        for style in legend_of([scene]).styles
    ]
    handles.append(Line2D([], [], color=_ORIGINAL, linewidth=0.8, label="The drawing's own lines"))
    figure.legend(handles=handles, loc="lower center", ncols=len(handles))
    return figure

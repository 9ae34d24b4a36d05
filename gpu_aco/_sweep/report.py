"""The sweep's page: the ranking, and each parameter's effect."""

from collections.abc import Sequence
from statistics import fmean

import numpy as np
from matplotlib.figure import Figure

from gpu_aco._report.figures import Picture, house_style
from gpu_aco._report.styles import FLOW
from gpu_aco._report.templating import chart, render
from gpu_aco._sweep.folder import BEST, Entry
from gpu_aco._sweep.ranking import Rank, lowest_costs
from gpu_aco._sweep.spec import Spec

_FEW_VALUES = 8  # more are drawn along a number line, and averaged in groups
_MOST_DOTS = 600


def render_report(spec: Spec, entries: Sequence[Entry], ranks: Sequence[Rank]) -> str:
    swept = list(spec.variants[0])
    complete = [rank for rank in ranks if rank.lacking == ranks[0].lacking]
    varied = [name for name in swept if len({rank.settings[name] for rank in complete}) > 1]
    return render(
        "sweep.html",
        spec=spec,
        swept=swept,
        ranks=ranks,
        best_file=BEST,
        lowest=lowest_costs(entries),
        done=sum(entry.error is None for entry in entries),
        failures=[entry for entry in entries if entry.error],
        backends=sorted({entry.backend for entry in entries if entry.backend}),
        versions=sorted({entry.version for entry in entries if entry.version}),
        effects=[chart(_effect(name, complete), name) for name in varied],
    )


@house_style()
def _effect(name: str, ranks: Sequence[Rank]) -> Figure:
    figure = Picture(figsize=(4.4, 3), layout="constrained")
    axes = figure.add_subplot(xlabel=name, ylabel="Gap, %")
    points = sorted((rank.settings[name], 100 * rank.gap) for rank in ranks)
    values = sorted({value for value, _ in points})
    if len(values) <= _FEW_VALUES:
        points = [(values.index(value), gap) for value, gap in points]
        ticks = range(len(values))
        groups = [[(x, gap) for x, gap in points if x == tick] for tick in ticks]
        axes.set_xticks(
            ticks, [value if isinstance(value, str) else f"{value:g}" for value in values]
        )
        axes.margins(x=0.12)
    else:
        groups = [part.tolist() for part in np.array_split(np.array(points), 5)]
        if 0 < 20 * values[0] <= values[-1]:
            axes.set_xscale("log")
            axes.xaxis.set_major_formatter("{x:g}")
    dots = np.array(points[:: len(points) // _MOST_DOTS + 1])
    axes.scatter(dots[:, 0], dots[:, 1], 14, facecolors="none", edgecolors="#8a939c")
    means = [[fmean(part) for part in zip(*group, strict=True)] for group in groups]
    joined = "" if isinstance(values[0], str) else "-"
    axes.plot(*zip(*means, strict=True), color=FLOW, marker="D", linestyle=joined)
    axes.grid(alpha=0.25)
    return figure

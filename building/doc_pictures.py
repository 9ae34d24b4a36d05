"""Draws the manual's plans. Run `python -m building.doc_pictures` after changing how plans look."""

from typing import Any

import gpu_aco
from building.example_drawing import EXAMPLES
from building.libraries import ROOT
from gpu_aco._api.problem import data_of
from gpu_aco._model.assessment import Assessment
from gpu_aco._report.figures import Picture, figure_bytes, house_style
from gpu_aco._report.plan import draw_plan
from gpu_aco._report.scene import Scene, view_of

DOCS = ROOT / "docs"

_WAYS: dict[str, dict[str, Any]] = {
    "Straight": {"path_width": 0},
    "Free paths": {"path_width": 2, "keeps_to_aisles": False},
    "On aisles": {"path_width": 2},
}
_POINTS_TO_A_METRE = 14


def _one_trip(title: str, carrier: dict[str, Any]) -> Scene:
    front = {"workspace": {"front": 1}, "input": "front", "output": "front"}
    places = {"Saw": (5, 3, 0), "Press": (5, 6.5, 180), "Mill": (12, 3, 0)}
    machines = [
        {"name": name, "width": 4, "height": 2.5, "at": {"x": x, "y": y, "rotation": turn}, **front}
        for name, (x, y, turn) in places.items()
    ]
    aisles = [(0, 0, 20, 2), (0, 10, 20, 2), (18, 0, 2, 12)]
    keys = "x", "y", "width", "height"
    floor = {
        "width": 20,
        "height": 12,
        "aisles": [dict(zip(keys, box, strict=True)) for box in aisles],
    }
    flows = [{"from": "Saw", "to": "Press", "amount": 1}]
    document = {"floor": floor, "machines": machines, "flows": flows}
    problem = data_of(
        gpu_aco.Problem.from_dict(document | {"carriers": [{"name": title, **carrier}]})
    )
    layout = Assessment(problem, problem.today)
    scene = Scene(f"{title}: {layout.cost.total:g} m", layout, ["Stays"] * len(machines))
    scene.flows.busiest = []
    return scene


@house_style()
def _distances() -> bytes:
    figure = Picture(figsize=(12, 2.8), layout="constrained")
    for number, way in enumerate(_WAYS.items(), start=1):
        scene, axes = _one_trip(*way), figure.add_subplot(1, len(_WAYS), number)
        draw_plan(axes, scene, view_of([scene]), _POINTS_TO_A_METRE)
        axes.set_title(scene.title, loc="left", fontsize=12)
        axes.set_axis_off()
    return figure_bytes(figure, "png")


def main() -> None:
    (DOCS / "distances.png").write_bytes(_distances())
    example = gpu_aco.load(EXAMPLES / "gearbox-shop.toml")
    gpu_aco.solve(example, iterations=3000).report(DOCS / "example.png")


if __name__ == "__main__":
    main()

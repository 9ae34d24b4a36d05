"""What a drawing's layers hold, and what they are likely to be."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from gpu_aco._files.values import Value
from gpu_aco._formats.drawings import scale
from gpu_aco._formats.drawings.contents import Unfolder
from gpu_aco._formats.drawings.layers import ROLES, Layers, guessed_role, layer_key
from gpu_aco._formats.drawings.strokes import Stroke
from gpu_aco._formats.records import read_drawing_key
from gpu_aco._formats.tables.choices import quoted
from gpu_aco._model.parts import DrawingKey
from gpu_aco._text import counted, plain, shortened, table

_KINDS = {
    **dict.fromkeys(("LWPOLYLINE", "POLYLINE"), "polyline"),
    **dict.fromkeys(("TEXT", "MTEXT"), "text"),
    "INSERT": "block",
    "HATCH": "filled area",
}


class LayerSummary(NamedTuple):
    name: str
    entities: Mapping[str, int]  # by kind
    size: tuple[float, float] | None  # in the drawing's unit
    is_hidden: bool
    role: str | None  # a guess


@dataclass(frozen=True)
class Survey:
    """A drawing's layers. `print` gives a table of them, and the command to run next.

    Attributes:
        layers: Each with `name`, `entities`, `size`, `is_hidden` and a guess at its `role`.
        stated_unit: That of the file's header, if any.
        unit: The likeliest one.
    """

    path: Path
    layers: Sequence[LayerSummary]
    stated_unit: str | None
    unit: str

    @property
    def keywords(self) -> dict[str, Any]:
        """The guesses, for `import_drawing`."""
        named = {
            role: [layer.name for layer in self.layers if layer.role == role] for role in ROLES
        }
        return {**named, "unit": self.unit}

    @property
    def key(self) -> DrawingKey:
        return read_drawing_key(Value(self.keywords, str(self.path)))

    def command(self, out: Path | None = None) -> str:
        flags = [
            f"--{role}{'=' if name.startswith('-') else ' '}{quoted(name)}"
            for role in ROLES
            for name in self.keywords[role]
        ]
        target = quoted(str(out or self.path.with_suffix(".json")))
        flags += [f"--unit {self.unit}", f"--out {target}"]
        return f"gpu-aco import {quoted(str(self.path))} {' '.join(flags)}"

    def text(self, out: Path | None = None) -> str:
        rows = [("Layer", "Holds", f"Size, if in {self.unit}", "Guess")]
        for layer in self.layers:
            kinds = Counter(layer.entities).most_common()
            held = ", ".join(counted(count, kind) for kind, count in kinds[:3])
            held += ", ..." if len(kinds) > 3 else ""
            size = scale.in_metres(layer.size, self.unit) if layer.size else ""
            guess = layer.role or ("(hidden)" if layer.is_hidden else "")
            rows.append((shortened(plain(layer.name)), plain(held), size, guess))
        lines = [*table(rows, "<<><"), "", self._about_unit(), ""]
        if not self.keywords["walls"]:
            return "\n".join([*lines, "No layer has lines that could be walls."])
        return "\n".join(
            [*lines, "If the guesses are right, run:", f"  {plain(self.command(out))}"]
        )

    def __str__(self) -> str:
        return self.text()

    def _about_unit(self) -> str:
        if self.stated_unit == self.unit:
            return f"The drawing states its unit as {self.unit}. Check that against the sizes."
        stated = (
            f"says {self.stated_unit}, which is implausible"
            if self.stated_unit
            else "states no unit"
        )
        return f"The drawing {stated}. The guess is {self.unit}; check that against the sizes."


def survey(document: Any, path: Path, unit: str | None = None) -> Survey:
    layers = Layers(document, path)
    # With each layer as a role of its own, every block is unfolded and nothing is a machine.
    roles = {key: [f"layer {key}"] for key in layers.names}
    contents = Unfolder(document, layers, roles, tolerance=float("inf")).contents()
    counts = _count_entities(document)
    summaries = []
    for key in sorted(counts):
        strokes = contents.of_role(f"layer {key}")
        role = guessed_role(key) if strokes and key not in layers.hidden else None
        size = scale.size_of(strokes) if strokes else None
        summaries.append(
            LayerSummary(layers.names[key], counts[key], size, key in layers.hidden, role)
        )
    summaries = _completed(summaries)
    walls: list[Stroke] = []
    for layer in (summary for summary in summaries if summary.role == "walls"):
        walls += contents.of_role(f"layer {layer_key(layer.name)}")
    stated = scale.stated_unit(document)
    guess = scale.likeliest_unit(scale.size_of(walls) if walls else (0, 0), stated)
    return Survey(path, summaries, stated, unit or guess)


def _count_entities(document: Any) -> dict[str, Counter[str]]:
    """Those of the model space, and of the blocks that it uses, each block once."""
    counts: dict[str, Counter[str]] = {}
    seen: set[str] = set()

    def count(entities: Iterable[Any], is_in_block: bool) -> None:
        for entity in entities:
            kind, layer = entity.dxftype(), entity.dxf.get("layer", "0")
            if not (is_in_block and layer == "0"):
                counts.setdefault(layer_key(layer), Counter())[_KINDS.get(kind, kind.lower())] += 1
            if kind == "INSERT" and entity.dxf.name not in seen:
                seen.add(entity.dxf.name)
                count(entity.block() or (), is_in_block=True)

    count(document.modelspace(), is_in_block=False)
    return counts


def _completed(layers: list[LayerSummary]) -> list[LayerSummary]:
    """Where no name tells, walls are the widest layer, and equipment that with most blocks."""
    measures: dict[str, Callable[[Any], float]] = {
        "walls": lambda layer: layer.size[0] * layer.size[1],
        "equipment": lambda layer: layer.entities.get("block", 0),
    }
    for role, measure in measures.items():
        free = [layer for layer in layers if layer.size and not layer.role and not layer.is_hidden]
        best = max(free, key=measure, default=None)
        if best and measure(best) and all(layer.role != role for layer in layers):
            layers = [layer._replace(role=role) if layer is best else layer for layer in layers]
    return layers

"""What a drawn machine is called."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import count

import numpy as np

from gpu_aco._files.cells import fold
from gpu_aco._formats.drawings.contents import Block, Label
from gpu_aco._formats.drawings.grouping import DrawnShape
from gpu_aco._formats.drawings.layers import without_xref
from gpu_aco._text import plain

_NAME_TAGS = (  # the surest first
    r"(machine|equip(ment)?|eq|asset|maschinen?)?[ _-]?(name|nom|nombre)|bezeichnung|benennung",
    r"(machine|maschine|equip(ment)?|eq|asset|item|inv(entar)?)?[ _-]?(tag|id|no|nr|num(ber)?)?",
    r".*(name|label|title|desc(ription)?|tag)",
)
_MEASURE = re.compile(
    r"[\d\s.,'\"x×*/±ø⌀+-]*\d[\s'\"]*(k?w|kva|v|a|hz|hp|kg|t|lbs?|[mc]?m[23²³]?|ft|in|bar|°)"
    r"|[\d.,]+ ?[x×] ?[\d.,]+.*|\d+[.,]\d+"
)
_ANONYMOUS = re.compile(r"\*.*|a\$c[0-9a-f]+|(block|group) ?_?\d*|")


def name_of(group: Sequence[DrawnShape]) -> str:
    """From an attribute, from the text inside, or from the block. Nothing if it has none."""
    blocks = [shape.block for shape in group if shape.block]
    for block in blocks:
        if name := _name_attribute(block.attributes):
            return name
    for shape in group:
        if name := _inscription(shape):
            return name
    return _block_name(blocks[0]) if blocks and group[0].block else ""


def made_unique(names: Sequence[str]) -> list[str]:
    """Those that repeat are numbered, in the order given."""
    names = [name or "Machine" for name in names]
    repeats = Counter(map(fold, names))
    taken = {key for key, times in repeats.items() if times == 1}
    numbers = {key: count(1) for key in repeats}
    unique = []
    for name in names:
        if repeats[fold(name)] > 1:
            numbered = (f"{name} {number}" for number in numbers[fold(name)])
            name = next(candidate for candidate in numbered if fold(candidate) not in taken)
            taken.add(fold(name))
        unique.append(name)
    return unique


def is_name(words: str) -> bool:
    return bool(words) and not _MEASURE.fullmatch(fold(words))


def _name_attribute(attributes: Mapping[str, str]) -> str:
    for pattern in _NAME_TAGS:
        for tag, value in attributes.items():
            if value and re.fullmatch(pattern, fold(tag)):
                return value
    return ""


def _block_name(block: Block) -> str:
    name = plain(without_xref(block.name))
    other = next(filter(is_name, block.attributes.values()), "")
    return other if _ANONYMOUS.fullmatch(fold(name)) else name


def _inscription(shape: DrawnShape) -> str:
    """The largest text, nearest the middle; with the lines right above and below it."""
    labels = [label for label in shape.labels if is_name(label.text.words)]
    if not labels:
        return ""
    centre = shape.area.centroid.coords[0]

    def distance(label: Label, point: object) -> float:
        return float(np.hypot(*(label.text.places[0] - np.asarray(point))))

    main = min(labels, key=lambda label: (-round(label.text.height, 3), distance(label, centre)))
    lines = [
        label
        for label in labels
        if label.layer == main.layer and abs(label.text.height - main.text.height) < 1e-3
        if distance(label, main.text.places[0]) < 2 * main.text.height
    ]
    lines.sort(key=lambda label: label.origin.order)
    return " ".join(dict.fromkeys(label.text.words for label in lines))

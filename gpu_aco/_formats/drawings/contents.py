"""What lies on some layers of a drawing, with its blocks unfolded as far as need be."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import shapely

from gpu_aco._formats.drawings.layers import Layers, is_annotation, layer_key
from gpu_aco._formats.drawings.strokes import (
    IDENTITY,
    Affine,
    Points,
    Stroke,
    affine_of,
    applied,
    chained,
    strokes_of,
)
from gpu_aco._formats.drawings.texts import TEXT_KINDS, Text, decoded, text_of
from gpu_aco._formats.protection import APPLICATION

_DOOR = re.compile(r"door|\bdr\b|gate|t[uü]e?r\b|\btor\b|porte|puerta", re.I)


class Origin(NamedTuple):
    """Where in the file something came from."""

    entity: Any  # of the model space
    order: int
    is_nested: bool  # the entity is a block that holds other things too
    mark: str  # which is the same for the parts of a machine that a report has moved


class Label(NamedTuple):
    text: Text
    layer: str
    origin: Origin


class Block(NamedTuple):
    """One use of a block on a layer of equipment."""

    name: str
    hull: Points
    affine: Affine
    attributes: Mapping[str, str]
    origin: Origin


@dataclass
class Contents:
    """In the drawing's own coordinates."""

    strokes: dict[str, list[tuple[Stroke, Origin]]] = field(
        default_factory=lambda: defaultdict(list)  # by role
    )
    blocks: list[Block] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    left_out: Counter[str] = field(default_factory=Counter)

    def of_role(self, role: str) -> list[Stroke]:
        return [stroke for stroke, _ in self.strokes[role]]


class _Place(NamedTuple):
    """Of the entities of a block."""

    affine: Affine
    layer: str  # which those on layer 0 take
    origin: Origin


class Unfolder:
    """`roles` has the role of each layer to read. A layer that is hidden counts if it has one."""

    def __init__(
        self, document: Any, layers: Layers, roles: Mapping[str, Collection[str]], tolerance: float
    ) -> None:
        self._document = document
        self._roles = roles
        self._hidden = layers.hidden - roles.keys()
        self._tolerance = tolerance
        self._found = Contents()
        self._strokes_in_block = cache(lambda entity: strokes_of(entity, tolerance))
        self._roles_within = cache(self._find_roles_within)
        self._hull = cache(self._find_hull)

    def contents(self) -> Contents:
        for order, entity in enumerate(self._document.modelspace()):
            self._take(entity, _Place(IDENTITY, "0", Origin(entity, order, False, _mark(entity))))
        return self._found

    def _take(self, entity: Any, place: _Place) -> None:
        layer = _layer_of(entity, place.layer)
        kind = entity.dxftype()
        if kind == "INSERT":
            copies = entity.multi_insert() if entity.mcount > 1 else [entity]
            is_nested = place.origin.is_nested or entity.mcount > 1
            for copy in copies if layer not in self._hidden else ():
                origin = place.origin._replace(is_nested=is_nested)
                self._take_block(copy, _Place(place.affine, layer, origin))
        elif kind in TEXT_KINDS:
            if layer not in self._hidden and not entity.dxf.get("invisible"):
                text = text_of(entity).moved(place.affine)
                self._found.labels.append(Label(text, layer, place.origin))
        elif layer in self._roles:
            self._take_strokes(entity, layer, place)
        else:
            self._found.left_out["on other layers"] += 1

    def _take_strokes(self, entity: Any, layer: str, place: _Place) -> None:
        if place.origin.is_nested:
            strokes = self._strokes_in_block(entity)
            strokes = strokes and [stroke.moved(place.affine) for stroke in strokes]
        else:
            strokes = strokes_of(entity, self._tolerance)
        if strokes is None and entity.dxftype() != "ATTDEF":
            self._found.left_out[f"of the kind {entity.dxftype()}"] += 1
        for role in self._roles[layer]:
            self._found.strokes[role] += ((stroke, place.origin) for stroke in strokes or ())

    def _take_block(self, reference: Any, place: _Place) -> None:
        block = reference.block()
        if block is None or (block.block_record.is_xref and not len(block)):
            self._found.left_out["in other files, which are never opened"] += 1
            return
        name = decoded(reference.dxf.name)
        roles = self._roles_within(block.name, place.layer)
        affine = chained(affine_of(reference.matrix44()), place.affine)
        if self._is_machine(reference, place.layer, roles):
            hull = applied(affine, self._hull(block.name, place.layer))
            attributes = {
                decoded(attribute.dxf.tag): text_of(attribute).words
                for attribute in reference.attribs
            }
            self._found.blocks.append(Block(name, hull, affine, attributes, place.origin))
            return
        for attribute in reference.attribs:  # as of a tag, which is a label with a frame
            self._take(attribute, place)
        if roles == {"walls"} and _DOOR.search(name):
            self._found.left_out["doors"] += 1
        elif roles:
            inside = _Place(affine, place.layer, place.origin._replace(is_nested=True))
            for entity in block:
                self._take(entity, inside)
        else:
            self._found.left_out["on other layers"] += 1

    def _is_machine(self, reference: Any, layer: str, roles: Collection[str]) -> bool:
        """A block that is no machine is a tag, a group of machines, or a whole floor plan."""
        block = reference.block()
        is_on_layer = "equipment" in self._roles.get(layer, ())
        if not (is_on_layer or roles == {"equipment"}) or not len(self._hull(block.name, layer)):
            return False
        if "walls" in roles and "walls" not in self._roles.get(layer, ()):
            return False
        inner = [entity for entity in block if entity.dxftype() == "INSERT"]
        if reference.attribs:
            return True
        if is_on_layer:
            return sum(bool(entity.attribs) for entity in inner) < 2
        labels = [entity for entity in block if entity.dxftype() in TEXT_KINDS]
        return len(inner) < 2 and len(labels) < 2

    def _parts(self, block: str, layer: str) -> Iterator[tuple[Any, str]]:
        for entity in self._document.blocks.get(block) or ():
            its_layer = _layer_of(entity, layer)
            if its_layer not in self._hidden and not entity.dxf.get("invisible"):
                yield entity, its_layer

    def _find_roles_within(self, block: str, layer: str) -> frozenset[str]:
        roles: set[str] = set()
        for entity, its_layer in self._parts(block, layer):
            roles.update(self._roles.get(its_layer, ()))
            if entity.dxftype() == "INSERT":
                roles |= self._roles_within(entity.dxf.name, its_layer)
        return frozenset(roles)

    def _find_hull(self, block: str, layer: str) -> Points:
        """Centre lines, clearances and the like are no part of a machine's body."""
        points: list[Points] = []
        for entity, its_layer in self._parts(block, layer):
            if its_layer not in self._roles and its_layer != layer and is_annotation(its_layer):
                continue
            if entity.dxftype() == "INSERT":
                inner = self._hull(entity.dxf.name, its_layer)
                copies = entity.multi_insert() if entity.mcount > 1 else [entity]
                points += (applied(affine_of(copy.matrix44()), inner) for copy in copies)
            else:
                points += (stroke.points for stroke in self._strokes_in_block(entity) or ())
        return hull_of(points)


def hull_of(points: Iterable[Points]) -> Points:
    every = np.vstack([np.empty((0, 2)), *points])
    if len(every) < 2:
        return every[:0]
    return shapely.get_coordinates(shapely.convex_hull(shapely.linestrings(every)))


def _layer_of(entity: Any, inherited: str) -> str:
    layer = entity.dxf.get("layer", "0")
    return inherited if layer == "0" else layer_key(layer)


def _mark(entity: Any) -> str:
    has_mark = entity.xdata is not None and entity.has_xdata(APPLICATION)
    return "".join(str(tag.value) for tag in entity.get_xdata(APPLICATION)) if has_mark else ""

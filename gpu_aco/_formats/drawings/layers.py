"""A drawing's layers: finding those that the user names, and guessing what each is for."""

import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from gpu_aco._errors import InputError
from gpu_aco._files.cells import fold
from gpu_aco._formats.drawings.texts import decoded
from gpu_aco._text import listing, shown, suggestion

ROLES = ("walls", "blocked", "aisles", "equipment")
# The layers that a report adds to the user's drawing.
OWN_PREFIX = "GPU-ACO-"
NEW_MACHINES = f"{OWN_PREFIX}NEW"

_XREF_PREFIX = re.compile(r".*(\||\$\d+\$)")
_ANNOTATION = re.compile(
    r"anno|iden|\bdim|bemass|text|label|note|title|ttlb|grid|achs|axis|cent(er|re)|defpoints"
    r"|clear|clrn|service|mainten|wartung|swing|\bgpu-aco-(?!new)"
)
_BYGONE = re.compile(r"demo|\bold\b|\balt\b|abbruch|today|patt|hatch|schraff")
_WORDS = {
    "aisles": r"aisl|path|walk|gangway|corridor|lane|traffic|\bwege?\b|fahrweg|verkehr|allee",
    "blocked": r"blocked|\bcols?\b|column|pillar|st[uü]e?tze|pfeiler|poteau|obstacle|stair",
    "walls": r"wall|\bwand|w[äa]e?nde|mauer|\bmurs?\b|muro|\bhalle?\b|building|outline|\bbase\b",
    "equipment": r"eqpm|equip|ma[s]?chin|maquin|anlage|furn|asset|plant|\b(stays|moves|fixed|new)$",
}


@cache
def layer_key(name: str) -> str:
    """CAD programs ignore case."""
    return fold(decoded(name))


def is_annotation(layer: str) -> bool:
    return bool(_ANNOTATION.search(_words(layer)))


def guessed_role(layer: str) -> str | None:
    words = _words(layer)
    if _ANNOTATION.search(words) or _BYGONE.search(words):
        return None
    return next((role for role, pattern in _WORDS.items() if re.search(pattern, words)), None)


def without_xref(name: str) -> str:
    """A layer's or a block's, without the prefix that an external reference gave it."""
    return _XREF_PREFIX.sub("", name)


def _words(layer: str) -> str:
    return without_xref(layer_key(layer)).replace("_", " ")


class Layers:
    """Known by their keys."""

    def __init__(self, document: Any, path: Path) -> None:
        self._path = path
        # An entity may be on a layer that the table of layers lacks.
        used = {entity.dxf.get("layer", "0") for block in document.blocks for entity in block}
        listed = [layer.dxf.name for layer in document.layers]
        self.names = {layer_key(name): decoded(name) for name in (*sorted(used), *listed)}
        self.hidden = {
            layer_key(layer.dxf.name)
            for layer in document.layers
            if layer.is_frozen() or layer.is_off()
        }

    def named(self, names: Iterable[str]) -> set[str]:
        return {key for name in names for key in self._matching(name)}

    def _matching(self, name: str) -> list[str]:
        """The prefix of an external reference may be left out."""
        wanted = layer_key(name)
        unprefixed = [key for key in self.names if without_xref(key) == wanted]
        if found := [wanted] if wanted in self.names else unprefixed:
            return found
        names = self.names.values()
        hint = suggestion(name, names) or f" Its layers are {listing(names, 20)}."
        raise InputError(f"{self._path}: there is no layer {shown(name)}.{hint}")

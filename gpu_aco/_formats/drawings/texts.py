"""A drawing's text as plain text, and where it stands."""

import math
from typing import Any, NamedTuple

import numpy as np
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.tools.text import fast_plain_mtext, plain_text

from gpu_aco._formats.drawings.strokes import Affine, Points, applied
from gpu_aco._text import plain

TEXT_KINDS = ("TEXT", "MTEXT", "ATTRIB")

_LONGEST = 200
_LETTER_WIDTH = 0.7  # of its height, about


class Text(NamedTuple):
    words: str
    places: Points  # about its middle, and the point by which it was placed
    height: float

    def moved(self, affine: Affine) -> "Text":
        return Text(self.words, applied(affine, self.places), self.height * math.hypot(*affine[1]))


def decoded(raw: str) -> str:
    """Old files have codes for the letters that their code page lacks."""
    text = decode_dxf_unicode(decode_mif_to_unicode(raw)) if "\\" in raw else raw
    return text.encode(errors="replace").decode()


def text_of(entity: Any) -> Text:
    lines = _lines(entity)
    is_paragraph = entity.dxftype() == "MTEXT"
    height = entity.dxf.char_height if is_paragraph else entity.dxf.height
    size = _LETTER_WIDTH * height * max(map(len, lines)), height * (1.6 * len(lines) - 0.6)
    if is_paragraph:
        row, column = divmod(entity.dxf.attachment_point - 1, 3)
        shares = (1 - column) / 2, (row - 1) / 2
        anchor = entity.dxf.insert
    else:
        alignment, first, second = entity.get_placement()
        anchor = entity.ocs().to_wcs(first if second is None else first.lerp(second))
        shares = _shares(alignment.name)
    angle = reading_angle(entity)
    along, up = shares[0] * size[0], shares[1] * size[1]
    middle = (
        anchor.x + along * math.cos(angle) - up * math.sin(angle),
        anchor.y + along * math.sin(angle) + up * math.cos(angle),
    )
    words = plain(" ".join(lines))[:_LONGEST].strip()
    return Text(words, np.array([middle, (anchor.x, anchor.y)]), height)


def reading_angle(entity: Any) -> float:
    """In radians."""
    is_paragraph = entity.dxftype() == "MTEXT"
    return math.radians(entity.get_rotation() if is_paragraph else entity.dxf.rotation)


def _lines(entity: Any) -> list[str]:
    if entity.dxftype() == "ATTRIB" and entity.has_embedded_mtext_entity:
        entity = entity.virtual_mtext_entity()
    if entity.dxftype() == "MTEXT":
        return str(fast_plain_mtext(decoded(entity.text).replace("\\~", " "))).split("\n")
    # %%% is one percent sign, which ezdxf knows only from 1.4.5.
    return ["%".join(map(plain_text, decoded(entity.dxf.text).split("%%%")))]


def _shares(alignment: str) -> tuple[float, float]:
    """Of a line's width and height, from its anchor to its middle."""
    along = 0.5 if "LEFT" in alignment else -0.5 if "RIGHT" in alignment else 0.0
    up = -0.5 if "TOP" in alignment else 0.0 if "MIDDLE" in alignment else 0.5
    return along, up

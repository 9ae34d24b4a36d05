"""The colours and lines of a plan."""

from typing import NamedTuple


class Style(NamedTuple):
    fill: str | None
    edge: str | None
    width: float = 1.0
    dashes: tuple[float, ...] = ()


# The hues are from the Okabe-Ito palette, and no two styles differ in hue alone.
INK = "#222222"
FLOW = "#0072b2"
ROUTE = "#3d94c7"
ALARM = "#c63f00"
ZONE_TEXT = "#8c3a69"
STYLES = {
    "Stays": Style("#e9edf1", "#55606b", 0.8),
    "Moves": Style("#f7cf7d", "#7a4f00", 1.6),  # and a filled corner
    "New": Style("#a9e0cd", "#00563e", 1.8, (2.5, 1.2)),
    "Fixed": Style("#aab2ba", INK),
    "Cut-off": Style(None, ALARM, 3.0),  # drawn over one of those
    "Clearance": Style(None, "#737d87", 0.8, (1, 2)),
    "Aisle": Style("#fbf8dc", "#d6cf94", 0.6),
    "Keep-clear": Style("#dcedf8", None),
    "Blocked": Style("#555555", None),
    "Zone": Style(None, "#b5568c", 1.2, (5, 2)),
}
ROUTES_CAPTION = "Routes, width by traffic"
STRANDED_CAPTION = "Stranded flow"


def caption(style: str) -> str:
    return style.replace("-", " ")

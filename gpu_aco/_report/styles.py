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
    "Workspace": Style("#dcefd2", "#6c9a58", 0.6),
    "Clearance": Style(None, "#737d87", 0.8, (1, 2)),
    "Aisle": Style("#fcf5c7", "#b9a22c", 1.2),
    "Aisle-for-some": Style("#ece3f5", "#8a6fae", 1.2, (3, 1.5)),
    "One-way": Style("#6b5b00", None),  # an arrowhead
    "Busiest": Style("#f8c9a0", None),
    "Keep-clear": Style("#dcedf8", None),
    "Blocked": Style("#555555", None),
    "Zone": Style(None, "#b5568c", 1.2, (5, 2)),
}
AISLE_STYLES = ("Aisle-for-some", "Aisle")  # in the order in which they are drawn
ROUTES_CAPTION = "Routes, width by traffic"
STRANDED_CAPTION = "Stranded flow"


def caption(style: str) -> str:
    return style.replace("-", " ")


def style_sheet() -> str:
    """CSS for the plans in pages: a class for each style, and the colours as variables."""
    colours = {"ink": INK, "flow": FLOW, "route": ROUTE, "alarm": ALARM, "zone": ZONE_TEXT}
    colours["mark"] = STYLES["Moves"].edge or INK
    rules = [f":root {{ {' '.join(f'--{name}: {colour};' for name, colour in colours.items())} }}"]
    for name, (fill, edge, width, dashes) in STYLES.items():
        pattern = " ".join(f"{2 * dash:g}" for dash in dashes) or "none"
        rules.append(
            f".{name} {{ fill: {fill or 'none'}; stroke: {edge or 'none'}; "
            f"stroke-width: {width}; stroke-dasharray: {pattern}; }}"
        )
    return "\n".join(rules)

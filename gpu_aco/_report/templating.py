"""Filling in the HTML templates. Everything put into one is escaped unless it is Markup."""

from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from matplotlib.figure import Figure

from gpu_aco._report.driving import WORKING_HOURS
from gpu_aco._report.figures import inline_svg
from gpu_aco._report.styles import AISLE_STYLES, ROUTES_CAPTION, STRANDED_CAPTION, caption
from gpu_aco._text import amount, counted, plain


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(values)


def chart(figure: Figure, name: str) -> Markup:
    return Markup(inline_svg(figure, name))


def _figure(value: float | None) -> str:
    """A length or a quantity, without the noise of binary fractions."""
    if value is None:
        return "–"
    return f"{value:,.7g}" if abs(value) < 1e6 else amount(value)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("gpu_aco._report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"amount": amount, "counted": counted, "plain": plain, "figure": _figure}
    environment.filters["caption"] = caption
    environment.globals |= {"aisle_styles": AISLE_STYLES, "working_hours": WORKING_HOURS}
    environment.globals |= {"routes_caption": ROUTES_CAPTION, "stranded_caption": STRANDED_CAPTION}
    return environment

"""What each sheet is for: by the user's word, by its name, or by the caption of its chart."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from gpu_aco._errors import InputError
from gpu_aco._files.cells import Sheet, fold
from gpu_aco._formats.tables.choices import IGNORE, Choices, sheet_flag
from gpu_aco._formats.tables.names import Names
from gpu_aco._formats.tables.wording import heading
from gpu_aco._text import listing, shown, suggestion

# Words that make a chart one of something else than flows, wherever they stand in its name.
_CHARTS = {
    "costs": r"(costs?|rates?|prices?|tariffs?|weights|weighting|factors|\w*kosten(satz|satze)?)",
    "distances": r"(distances?|dist|travel times?|entfernung\w*|distanz\w*|abstande|metres|meters)",
    "closeness": r"(closeness|relationships?|rel|adjacenc(y|ies)|affinity|beziehungen)",
}
_DEMAND = (
    "demands?|forecast|volumes?|quantities|orders|products|parts|sales|production( plan| program)?"
    "|bedarf|mengen|stuckzahlen"
)
_ROLES = {
    IGNORE: IGNORE,
    "floor": "floor|hall|building",
    "areas": "areas?|zones|aisles|blocked",
    "separations": "separations?",
    "carriers": "carriers?",
    "machines": "(machines?|equipment|departments|stations|maschinen)( list)?",
    "help": "help|read ?me|notes",
    "distances": rf"(?!.*\b{_CHARTS['costs']}\b)(.* )?{_CHARTS['distances']}( .*)?",
    "costs": rf"(?!.*\b(low|high) cost)(.* )?{_CHARTS['costs']}( .*)?",
    "closeness": rf"(.* )?{_CHARTS['closeness']}( .*)?",
    "flows": "(material )?(flows?|from (per )?to|routings?|routes|operations)( .*)?",
    "demand": rf"((annual|product|monthly) )?({_DEMAND})( .*\d.*)?",
}
_CAPTIONS = {"flows": "(flows?|trips|loads|moves|pallets|quantity|volume|fahrten)", **_CHARTS}
_PREFIX = re.compile(r"(material )?(flows?|from.?to|routings?|routes|operations)\b[ :_-]*", re.I)
_UNNAMED = re.compile(r"|(sheet|tabelle|feuil|hoja|foglio|blad) ?\d+|.*\b(old|copy|backup)\b.*")


@dataclass(frozen=True, eq=False)
class Source:
    """A sheet, or one of several charts on it."""

    sheet: Sheet
    whole: Sheet
    label: str  # by which --sheet knows it
    title: str  # its name, or the one that the user gave it
    role: str | None
    is_stated: bool = False  # its role is, by the user
    is_given: bool = False  # its file or sheet is named by a flag
    is_first: bool = True  # on its sheet
    caption: str = ""  # what stands above its chart, and in the corner

    @property
    def period(self) -> str | None:
        """2027, for "Flows 2027" or "2027". None if its title cannot be a period's."""
        prefix = _PREFIX.match(self.title)
        name = self.title[prefix.end() if prefix else 0 :].strip()
        is_shape = fold(name) in ("list", "chart", "matrix", "table") or re.fullmatch(
            r"\(\d\)", name
        )
        return None if is_shape or _UNNAMED.fullmatch(fold(name)) else name

    @property
    def demand_period(self) -> str | None:
        """2027, for "Demand 2027"."""
        match = re.search(r"\S*\d.*", self.title)
        return match[0] if match and self.role == "demand" else None

    def captioned(self, names: Names) -> "Source":
        """With the role that the caption of its chart gives it, if its name gives none."""
        caption = _caption(self.sheet, names)
        return replace(self, caption=caption, role=self.role or _captioned_role(caption))

    def chart(self, index: int, part: Sheet, names: Names, choices: Choices) -> "Source":
        """One of several on its sheet."""
        label = f"{self.label}#{index + 1}"
        caption = _caption(part, names)
        stated = choices.of_sheet(label)
        role = _stated_role(stated) if stated else _captioned_role(caption)
        if index == 0 and role in (None, "flows") and not stated:
            return replace(self, sheet=part, label=label, caption=caption, role=self.role or role)
        title = stated or caption
        return Source(part, self.whole, label, title, role, bool(stated), False, False, caption)

    def flag(self, title: str) -> str:
        return sheet_flag(self.label, title)

    def doubt(self, reading: str, *titles: str) -> None:
        if not self.is_stated:
            flags = ", ".join(map(self.flag, titles))
            self.sheet.warn(f"{reading} Say what it is with {flags} or {self.flag(IGNORE)}.")


def source_of(sheet: Sheet, choices: Choices, *, is_given: bool) -> Source:
    stated = choices.of_sheet(sheet.label)
    role = _stated_role(stated) if stated else _named_role(sheet.name)
    if role == IGNORE and not stated:
        role = None
    return Source(sheet, sheet, sheet.label, stated or sheet.name, role, bool(stated), is_given)


def _named_role(name: str) -> str | None:
    parts = heading(name)
    if parts.is_money and parts.unit:
        return "costs"
    return next((role for role, words in _ROLES.items() if re.fullmatch(words, parts.words)), None)


def _stated_role(title: str) -> str:
    """What follows the word flows is a period's name, whatever it says."""
    role = "flows" if _PREFIX.match(title) else _named_role(title)
    if role is None:
        hint = suggestion(title, _ROLES) or f" Use one of {', '.join(_ROLES)}."
        raise InputError(f"--sheet: {shown(title)} is no kind of sheet.{hint}")
    return role


def _caption(sheet: Sheet, names: Names) -> str:
    """Nothing, unless a row with several machines' names comes early."""
    texts: list[str] = []
    for row in sheet.rows[:6]:
        cells = list(row.cells())
        labels = [cell for cell in cells if cell in names]
        if len(labels) > 1:
            is_chart = 2 * len(labels) > len(cells) and len(texts) < 4 and cells[-1] in labels[1:]
            corner = [cell.text for cell in cells if cell.column < labels[0].column]
            return " ".join([*texts, *corner]) if is_chart or cells[-1].is_total else ""
        if len(cells) > 2:
            break
        texts += (cell.text for cell in cells)
    return ""


def _captioned_role(caption: str) -> str | None:
    """The word that comes first decides, as in "Cost of the trips"."""
    words = fold(caption)
    found = {role: re.search(rf"\b{pattern}\b", words) for role, pattern in _CAPTIONS.items()}
    starts = {role: match.start() for role, match in found.items() if match}
    role = min(starts, key=starts.__getitem__, default=None)
    return None if role == "flows" else role


def with_role(sources: Sequence[Source], role: str | None) -> list[Source]:
    return [source for source in sources if source.role == role]


def visible(sources: Sequence[Source], *, quietly: bool = False) -> list[Source]:
    """Of rivals for one role. A hidden sheet is read only if there is no other."""
    hidden = [source for source in sources if source.sheet.is_hidden and not source.is_stated]
    shown_ones = [source for source in sources if source not in hidden]
    outcome = "is not read" if shown_ones else "is read all the same"
    for source in hidden if not quietly else ():
        title = source.title if source.role else f"flows {source.title}"
        source.doubt(f"this sheet is hidden, and {outcome}.", title)
    return shown_ones or hidden


def only(found: Sequence[Source], role: str, file: str) -> Source:
    if not found:
        raise InputError(
            f"{file}: no sheet of {role} was found. Name it {role.capitalize()}, or say which it "
            f"is with {sheet_flag('NAME', role)}."
        )
    if len(found) > 1:
        names = listing(source.label for source in found)
        raise InputError(
            f"{file}: the {role} could be on any of {names}. "
            f"Leave the others out, as with {found[-1].flag(IGNORE)}."
        )
    return found[0]

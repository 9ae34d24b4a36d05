"""What column headings mean. Patterns match a whole heading, once `heading` has tidied it."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from gpu_aco._files.cells import fold
from gpu_aco._formats.tables.numbers import CURRENCY
from gpu_aco._formats.tables.units import length_unit

# For each field, its patterns from the surest to the least sure.
Vocabulary = Mapping[str, Sequence[str]]

_MACHINE = (
    "(machine|equipment|work ?cent(re|er)|wc|(work ?)?station|department|dept|resource|asset"
    "|facility|maschine|anlage|arbeitsplatz|maquina|macchina|equipement|poste)s?"
)
_ID = "(id|code|no|nr|number|num|tag|ref)"
_CALLED = f"( ?(name|{_ID}))?"
_OF = "((machine|equipment|footprint|overall|size|dimension) )?"
_NOW = "((current|today s|todays|today|present|existing|at|old|position|pos|location|coord) )*"
_AXIS = "( ?(position|pos|coordinate|coord|location|today|now|current))*"
_OFTEN = "(annual|yearly|monthly|weekly|daily|total|average|avg|planned|order|production|material)"
_PER = "( (per|a|pro|par|por|each) .*| (year|month|week|day|shift|yr|pa|p a|pcs|annual|weekly))?"
_PRODUCT = "(product|part|item|article|sku|job|order|family|produkt|teil|artikel|produit|piece)s?"
_STEP = "(op|operation|step|seq|sequence|stop|stage|process|vorgang|arbeitsgang|schritt|etape)"
_PATH_WIDTH = "(path|carrier|vehicle|lane) ?width|width of( the)? (path|carrier)|wegbreite"
_SIDES = {"left": "left", "front": "front", "right": "right", "back": "(back|rear)"}

_SIZES: Vocabulary = {
    "length": [f"{_OF}(length|len|lange|laenge|longueur|largo|lunghezza|lengte)( x)?", "l"],
    "width": [f"{_OF}(width|breadth|breite|largeur|ancho|larghezza|breedte)( [xy])?", "w|b"],
    "depth": [f"{_OF}(depth|tiefe|profondeur|profundidad|diepte)( y)?", "d"],
    "height": [f"{_OF}(height|hohe|hoehe|hauteur|alto|altezza|hoogte)( y)?", "h"],
    "along x": ["size x|x size|dx|dim x"],
    "along y": ["size y|y size|dy|dim y"],
}
_CORNER: Vocabulary = {axis: [f"{_NOW}{axis}0?{_AXIS}"] for axis in "xy"}

MACHINES: Vocabulary = {
    "name": [
        f"name|{_MACHINE} ?name|nom|nombre|nome|naam",
        _MACHINE,
        f"({_MACHINE} ?)?{_ID}",
        f"({_MACHINE} )?(description|designation|label|bezeichnung|benennung)|item",
    ],
    **_SIZES,
    "size": ["size|footprint|dimensions?|l ?x ?w|abmessungen"],
    **_CORNER,
    "rotation": [f"{_NOW}(rotation|rot|angle|orientation|turn|drehung|winkel)( deg(rees)?)?"],
    "move cost": [
        "((mov(e|ing|ement)|relocat(e|ion)|rearrangement|shifting|removal) ?(cost|price)s?)"
        "|(cost|price) (to|of|per) (move|moving|relocate|relocation)"
        "|(umzugs|umstell|umstellungs|verlagerungs)kosten|cout de deplacement",
        "costs?|kosten|relocation",
    ],
    "fixed": ["(is )?(fixed|locked|pinned|immovable)( position| in place)?|fix|fest|fixe|monument"],
    "movable": ["(is )?move?able|(can|may) move|beweglich"],
    "rotatable": ["(is )?(rotatable|turnable)|(can|may) (rotate|turn)|rotate|drehbar"],
    "clearance": ["((safety|service|maintenance) )?(clearance|margin)|abstand|freiraum"],
    **{side: [f"clearance {word}|{word} clearance"] for side, word in _SIDES.items()},
    "zone": ["zone( name)?"],
    **{
        f"{port} {axis}": [f"({port}|{short})( port| point)? [{axis}{letter}]"]
        for port, short in (("input", "in|infeed|drop off"), ("output", "out|outfeed|pick up"))
        for axis, letter in ("xu", "yv")
    },
    "count": ["quantity|qty|count|number of machines|anzahl"],
}

FLOWS: Vocabulary = {
    "from": [f"(from|source|src|origin|sender|von|quelle|de|van)( {_MACHINE})?{_CALLED}"],
    "to": [
        f"(to|target|destination|dest|dst|receiver|sink|nach|ziel|senke|vers|naar)"
        f"( {_MACHINE})?{_CALLED}"
    ],
    "amount": [
        f"amount|({_OFTEN} |(no|number) of )*(trips?|loads?|moves|flows?|pallets|transports"
        f"|frequency|intensity|fahrten|transporte|trajets){_PER}",
        f"({_OFTEN} )*(amount|quantity|qty|volume|demand|units|pieces|pcs|parts|count|throughput"
        f"|(jahres|transport)?menge|stuckzahl|anzahl|quantite|cantidad|quantita|aantal){_PER}",
        f"value|tonnes|tons|mass{_PER}",
    ],
    "weight": [
        "weight(ing)?( factor)?|(cost )?factor|(unit |handling |transport )+(cost|rate)( per .*)?"
        "|(cost|price) per (unit |trip |load )?(per |and )?(distance|length)|gewichtung|faktor"
    ],
    "path width": [_PATH_WIDTH],
    "product": [f"{_PRODUCT}{_CALLED}"],
    "route": [
        "((process|product|machine|operation) )?(route|routing|path|sequence)s?"
        "|operations|steps|machines|ablauf|arbeitsplan|gamme|ruta"
    ],
    "step": [rf"({_STEP}|{_MACHINE}) ?(no )?\d+|\d+(st|nd|rd|th)?( ({_STEP}|{_MACHINE}))?"],
    "operation": [f"{_STEP}( seq| sequence)? ?{_ID}|(op|operation) (seq|sequence|order)", _STEP],
    "machine": [f"{_MACHINE}{_CALLED}"],
    "period": ["period( name)?|periode", "year|quarter|phase|jahr"],
}

AREAS: Vocabulary = {"kind": ["kind|type"], "name": ["(zone )?name|zone"], **_CORNER, **_SIZES}

SEPARATIONS: Vocabulary = {
    "a": [f"({_MACHINE} )?(a|1)|from|first"],
    "b": [f"({_MACHINE} )?(b|2)|to|second"],
    "distance": ["((min|minimum|least) )?(distance|gap|separation)"],
}

_HALL = "((floor|hall|building) )?"
FLOOR: Vocabulary = {
    "format": ["format"],
    "name": ["(problem |project )?name"],
    "unit": ["(length )?units?( of length)?"],
    "path width": [_PATH_WIDTH],
    "off aisle": ["off ?aisles?( factor| cost| weight)?"],
    "cell": ["(grid )?cell( size)?|grid( size)?"],
    **{field: [_HALL + f"({patterns[0]})"] for field, patterns in _SIZES.items()},
}


class Heading(NamedTuple):
    words: str
    unit: str | None  # of length; after "per", for a weight
    factor: float  # 1000 for a column in thousands
    is_mass: bool


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    text = fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200]))
    notes = " ".join(re.findall(r"[(\[{](.*?)[)\]}]", text))
    thousands = rf"(?<![a-z])[kt] ?({CURRENCY})|[$€£] ?k\b|(?<!\d)1?[,.' ]?000s?\b|thousands?|tsd"
    factor = 1000.0 if re.search(thousands, text) else 1.0
    text = re.sub(r"[(\[{].*?[)\]}]", " ", text).replace("/", " per ").replace("#", " no ")
    text = re.sub(rf"(?<![a-z])(in )?({thousands}|{CURRENCY})(?![a-z])", " ", text)
    letters = unicodedata.normalize("NFKD", text)
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    words = re.findall(r"[^\W_]+", plain)
    units = filter(None, map(length_unit, (notes, *re.findall(r"[a-z]+", notes)[::-1])))
    unit = next(units, None)
    if len(words) > 1 and (last := length_unit(words[-1])):
        unit = last
        words.pop()
        if words[0] in ("cost", "price", "unit", "handling", "transport") and "per" in words:
            words.append("distance")
        elif words[-1] in ("in", "per") and len(words) > 1:
            words.pop()
    is_mass = bool(re.search(r"\b(kg|g|t|lbs?|tonnes?|tons?)\b", notes)) and unit is None
    return Heading(" ".join(words), unit, factor, is_mass)


def meanings(text: str, vocabulary: Vocabulary) -> dict[str, int]:
    """The fields that a heading may stand for, each with the rank of the pattern that says so."""
    words = heading(text).words
    return {
        field: rank
        for field, patterns in vocabulary.items()
        for rank, pattern in reversed(list(enumerate(patterns)))
        if re.fullmatch(pattern, words)
    }


@lru_cache(maxsize=4096)
def is_heading(text: str) -> bool:
    return 0 < len(text) < 60 and bool(meanings(text, MACHINES) or meanings(text, FLOWS))

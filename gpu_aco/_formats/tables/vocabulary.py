"""What column headings mean. Patterns match a whole heading, once `heading` has tidied it."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from gpu_aco._formats.tables.wording import heading

# For each field, its patterns from the surest to the least sure.
Vocabulary = Mapping[str, Sequence[str]]

_MACHINE = (
    "(machine|equipment|work ?cent(re|er)|wc|(work ?)?station|department|dept|resource|asset"
    "|facility|arbpl|maschine|anlage|arbeitsplatz|maquina|macchina|equipement|poste)s?"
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
_CENTRE = "(cent(re|er|roid)|mid(dle|point)?|mitte(lpunkt)?|zentrum|ctr|c)( point)?"
_CARRIER = (
    "((unit )?load|trip|move|pallet|bin|tote|box|crate|cart|trolley|container|carrier|rack|tray"
    "|basket|skid|kanban|carton|case|cage|stillage|transfer|transport|handling unit|hu|palette"
    "|behalter|fahrt|ladung|kiste|gitterbox)"
)
_PIECES = "(units?|pieces?|pcs?|parts?|items?|qty|quantity|ea|stuck(zahl)?|stk|menge|teile)"
_LEG = f"( (to|from|for|on|after|before|until|in|out|inbound|outbound|next)( .*)?| {_PIECES})?"
_QUANTITY = "(qty|quantity|demand|volume|menge|bedarf|forecast|output|sales|gamng|mgvrg)"
_NO_DEMAND = (
    "(scrap|reject|min|max|stock|hand|inventory|safety|yield|rework|base|time|hours|cost|price"
    f"|value|date|unit of|uom|completed?|batch|lot|{_CARRIER})"
)
_SIDES = {"left": "left", "front": "front", "right": "right", "back": "(back|rear)"}
_WORKSPACE = "work(ing)? ?(space|room)"
_VEHICLE = "(carrier|vehicle|fahrzeug|transportmittel)"

_SIZES: Vocabulary = {
    "length": [f"{_OF}(length|len|lange|laenge|longueur|largo|lunghezza|lengte)( x)?", "l"],
    "width": [f"{_OF}(width|breadth|breite|largeur|ancho|larghezza|breedte)( [xy])?", "w|b"],
    "depth": [f"{_OF}(depth|tiefe|profondeur|profundidad|diepte)( y)?", "d"],
    "height": [f"{_OF}(height|hohe|hoehe|hauteur|alto|altezza|hoogte)( y)?", "h"],
    "along x": ["size x|x size|dx|dim x"],
    "along y": ["size y|y size|dy|dim y"],
}
_CORNER: Vocabulary = {axis: [f"{_NOW}{axis}0?{_AXIS}"] for axis in "xy"}

# Headings of an amount that counts whole loads already.
TRIPS = (
    f"({_OFTEN} |(no|number) of )*(trips?|loads?|moves|pallets|transports|frequency|fahrten"
    f"|transporte|trajets){_PER}"
)

MACHINES: Vocabulary = {
    "name": [
        f"name|{_MACHINE} ?name|nom|nombre|nome|naam",
        _MACHINE,
        f"({_MACHINE} ?)?{_ID}",
        f"({_MACHINE} )?(description|designation|label|bezeichnung|benennung)|item",
        "(activity|room|cell|shop|section|process|function|abteilung|bereich)( name)?",
    ],
    **_SIZES,
    "size": ["size|footprint|dimensions?|l ?x ?w|abmessungen"],
    "area": [
        "((floor|required|total|net|gross|footprint|department|dept|min|minimum) )*"
        "(area|space|floorspace|flache(nbedarf)?|platzbedarf|surface|superficie)"
        "( (required|needed|requirements?|req|need))?|square (feet|footage)"
    ],
    "aspect": ["aspect( ratio)?|seitenverhaltnis"],
    **_CORNER,
    **{
        f"centre {axis}": [
            f"{_NOW}({_CENTRE} ?{_NOW}{axis}|{axis}{_AXIS} ?(of |at )?(the )?{_CENTRE}){_AXIS}"
        ]
        for axis in "xy"
    },
    "rotation": [f"{_NOW}(rotation|rot|angle|orientation|turn|drehung|winkel)( deg(rees)?)?"],
    "move cost": [
        "((mov(e|ing|ement)|relocat(e|ion)|rearrangement|shifting|removal) ?(cost|price)s?)"
        "|(cost|price) ((to|of|per|if) )?(move|moved|moving|relocate|relocation)"
        "|(umzugs|umstell|umstellungs|verlagerungs)kosten|cout de deplacement",
        "costs?|kosten|relocation",
    ],
    "fixed": ["(is )?(fixed|locked|pinned|immovable)( position| in place)?|fix|fest|fixe|monument"],
    "movable": ["(is )?move?able|(can|may) move|beweglich"],
    "rotatable": ["(is )?(rotatable|turnable)|(can|may) (rotate|turn)|rotate|drehbar"],
    "clearance": ["((safety|service|maintenance) )?(clearance|margin)|abstand|freiraum"],
    **{side: [f"clearance {word}|{word} clearance"] for side, word in _SIDES.items()},
    "workspace": [_WORKSPACE],
    **{
        f"workspace {side}": [f"{_WORKSPACE} {word}|{word} {_WORKSPACE}"]
        for side, word in _SIDES.items()
    },
    "operator space": [
        "operators?( s)? (space|room|area|zone|clearance)|bedien(er)?(platz|flache|raum)"
    ],
    "load from": ["load(ed|ing)? (from|side|at)|(served?|access) (from|side)|ladeseite"],
    "input side": ["(input|in|infeed|drop off) side"],
    "output side": ["(output|out|outfeed|pick up) side|unload(ed|ing)? (from|side|at)"],
    "zone": ["zone( name)?"],
    **{
        f"{port} {axis}": [
            f"({port}|{short})( port| point)? [{axis}{letter}]|{axis} {port}( port| point)?"
        ]
        for port, short in (("input", "in|infeed|drop off"), ("output", "out|outfeed|pick up"))
        for axis, letter in ("xu", "yv")
    },
    "count": [
        f"quantity|qty|count|anzahl( maschinen)?|(number|no|nr|num|qty|quantity) of {_MACHINE}"
        f"|{_MACHINE} (count|qty|quantity)|copies|how many",
        f"((number|no|nr|num|qty|quantity) (of )?)?(identical |parallel )?({_MACHINE}|units|copies)"
        "( (required|needed|installed))?|(number|no|qty|quantity)( (required|needed|off))?|nos"
        "|instances|pcs|stuck(zahl)?|stk|menge|quantite|cantidad|aantal",
    ],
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
        rf"(?!.*\b{_NO_DEMAND}\b)(.* )?(jahres|monats)?{_QUANTITY}( .*)?",
    ],
    "load size": [
        f"((avg|average|no of|number of|std|standard) )?{_PIECES} (per|a|pro|je|par|por|in|on)"
        f" (a |each |one )?{_CARRIER}{_LEG}"
        f"|{_CARRIER} (size|capacity|qty|quantity|load){_LEG}|unit load{_LEG}"
        f"|(load|pallet|bin|tote|box|container) (in )?{_PIECES}( each)?"
        f"|(transfer|transport|move|handling) (batch|lot)( size| qty| quantity)?{_LEG}"
        f"|{_CARRIER}s? {_PIECES} (each|per {_CARRIER})"
        "|(behalter|paletten|lade|full)(menge|inhalt)|transportlos(grosse)?"
    ],
    "weight": [
        "weight(ing)?( factor)?|(cost )?factor|(unit |handling |transport )+(cost|rate)( per .*)?"
        "|(cost|price) per (unit |trip |load )?(per |and )?(distance|length)|gewichtung|faktor",
        "(.* )?(cost|price|rate|kosten) (.* )?distance",
    ],
    "path width": [_PATH_WIDTH],
    "carrier": [f"{_VEHICLE}( name| type)?|(carried|moved) by|(transport )?mode( of transport)?"],
    "product": [
        f"{_PRODUCT}{_CALLED}",
        f"(material|component|model|assembly|matnr|plnbez|sachnummer|(artikel|teile)(nummer|nr)){_CALLED}",
    ],
    "route": [
        "((process|product|machine|operation) )?(route|routing|path|sequence)s?"
        "|operations|steps|machines|ablauf|arbeitsplan|gamme|ruta"
    ],
    "step": [rf"({_STEP}|{_MACHINE}) ?(no )?\d+|\d+(st|nd|rd|th)?( ({_STEP}|{_MACHINE}))?"],
    "operation": [
        f"{_STEP}( seq| sequence)? ?{_ID}|(op|operation) (seq|sequence|order)",
        _STEP,
        f"((routing|route|process) )?(opr|oper|opn|op|operation|step|task|activity|routing)"
        f"( ?(seq|sequence|order))?( ?{_ID})?|vornr|(vorgangs|arbeitsgang)(nummer|nr)|afo|avo"
        "|reihenfolge",
    ],
    "machine": [f"{_MACHINE}{_CALLED}"],
    "rating": ["(closeness|relationship|rel)( (rating|code|value))?|rating"],
    "period": ["period( name)?|periode", "year|quarter|phase|jahr"],
}

AREAS: Vocabulary = {
    "kind": ["kind|type"],
    "name": ["(zone )?name|zone"],
    **_CORNER,
    **_SIZES,
    "one way": ["one ?way( direction)?|direction|heading"],
    "carriers": [f"{_VEHICLE}s?( allowed)?|(only )?for|open to"],
}

CARRIERS: Vocabulary = {
    "name": [f"name|{_VEHICLE}( name| type)?", "type"],
    "path width": [f"{_PATH_WIDTH}|(aisle )?width|breite"],
    "keeps to aisles": ["(keeps|stays) (to|on)( the)? aisles?|aisles? only|on aisles?"],
    "reach": ["reach"],
    "speed": ["((travel|driving|average) )?speed( .*)?|geschwindigkeit"],
    "cost per hour": ["(cost|price|rate) (per|an?) (hour|hr|h)|hourly (cost|rate)|stundensatz"],
    "handling": [
        "(handling|load(ing)?( and unload(ing)?)?)( time)?( (in )?(seconds|secs?|s|minutes|mins?))?"
    ],
    "empty travel": ["empty (travel|trips?|runs?|running)( share| factor| ratio)?"],
}

SEPARATIONS: Vocabulary = {
    "a": [f"({_MACHINE} )?(a|1)|from|first"],
    "b": [f"({_MACHINE} )?(b|2)|to|second"],
    "distance": ["((min|minimum|least) )?(distance|gap|separation)"],
}

_HALL = "((floor|hall|building) )?"
FLOOR: Vocabulary = {
    "format": ["format"],
    "drawing": ["drawing"],
    "name": ["(problem |project )?name"],
    "unit": ["(length )?units?( of length)?"],
    "path width": [_PATH_WIDTH],
    "years": ["years|(planning )?horizon( years)?|life(time)? years"],
    "off aisle": ["off ?aisles?( factor| cost| weight)?"],
    "cell": ["(grid )?cell( size)?|grid( size)?"],
    **{field: [_HALL + f"({patterns[0]})"] for field, patterns in _SIZES.items()},
}

VOCABULARIES = (MACHINES, FLOWS, AREAS, CARRIERS, SEPARATIONS, FLOOR)


def meanings(text: str, vocabulary: Vocabulary) -> dict[str, int]:
    """The fields that a heading may stand for, each with the rank of the pattern that says so.

    Words in brackets count if they make a known heading, as in X (centre), and otherwise not.
    """
    parts = heading(text)
    return (parts.notes and _matching(parts.full, vocabulary)) or _matching(parts.words, vocabulary)


def _matching(words: str, vocabulary: Vocabulary) -> dict[str, int]:
    return {
        field: rank
        for field, patterns in vocabulary.items()
        for rank, pattern in reversed(list(enumerate(patterns)))
        if re.fullmatch(pattern, words)
    }


@lru_cache(maxsize=4096)
def is_heading(text: str) -> bool:
    return 0 < len(text) < 60 and bool(meanings(text, MACHINES) or meanings(text, FLOWS))

"""The records of carriers, and of the rules that aisles have for them."""

from gpu_aco import _limits
from gpu_aco._files.values import Value
from gpu_aco._model.parts import HEADINGS, AisleRule, Carrier, Floor
from gpu_aco._model.problem import ProblemData
from gpu_aco._text import composed, shown

NO_WIDTH_BESIDE_CARRIERS = "does not go with carriers, which each have their own path_width."

_OPTIONS = (
    "keeps_to_aisles",
    "reach",
    "speed",
    "cost_per_hour",
    "handling_seconds",
    "empty_travel",
)


def read_carriers(value: Value, floor: Floor) -> tuple[Carrier, ...]:
    carriers: dict[str, Carrier] = {}
    for item in value.items(_limits.CARRIERS):
        carrier = _read_carrier(item, floor)
        named = item.labelled(carrier.name)
        if composed(carrier.name) in carriers:
            named.fail("another carrier has that name too.")
        first = next(iter(carriers.values()), carrier)
        if (first.speed is None) != (carrier.speed is None):
            priced, free = (first, carrier) if first.speed else (carrier, first)
            named.fail(
                f"{shown(priced.name)} has a speed and a cost_per_hour, and {shown(free.name)} has "
                "none. Give them for every carrier, or money would be added to lengths."
            )
        carriers[composed(carrier.name)] = carrier
    return tuple(carriers.values())


def _read_carrier(value: Value, floor: Floor) -> Carrier:
    if name := value.entries().get("name"):
        value = value.labelled(name.raw)
    keys = value.table(("name", "path_width"), _OPTIONS)
    for given, missing in (("speed", "cost_per_hour"), ("cost_per_hour", "speed")):
        if given in keys and missing not in keys:
            value.fail(f"has a {given} but no {missing}. The price of a trip takes both.")
    width = read_path_width(keys["path_width"], floor)
    return Carrier(
        name=keys["name"].name(),
        path_width=width,
        reach=keys["reach"].number() if "reach" in keys else width,
        keeps_to_aisles=keys["keeps_to_aisles"].flag() if "keeps_to_aisles" in keys else True,
        speed=keys["speed"].number(positive=True) if "speed" in keys else None,
        cost_per_hour=keys["cost_per_hour"].number() if "cost_per_hour" in keys else None,
        handling_seconds=keys["handling_seconds"].number() if "handling_seconds" in keys else 0.0,
        empty_travel=keys["empty_travel"].number() if "empty_travel" in keys else 0.0,
    )


def with_aisle_rules(value: Value, problem: ProblemData) -> Floor:
    """The problem's floor, with all that its record says of carriers."""
    keys = value.table((), strict=False)
    if problem.carriers and "path_width" in keys:
        keys["path_width"].fail(NO_WIDTH_BESIDE_CARRIERS)
    rules = (
        [_read_rule(item, problem) for item in keys["aisles"].items()] if "aisles" in keys else []
    )
    return problem.floor.with_aisles(list(zip(problem.floor.aisles, rules, strict=True)))


def _read_rule(value: Value, problem: ProblemData) -> AisleRule:
    keys = value.table((), strict=False)
    names = dict.fromkeys(carrier.name for carrier in problem.carriers)
    admitted = None
    if "carriers" in keys:
        admitted = tuple(
            dict.fromkeys(item.known("carrier", names) for item in keys["carriers"].items())
        )
    return AisleRule(keys["one_way"].among(HEADINGS) if "one_way" in keys else None, admitted)


def carrier_misfit(width: float, hall_width: float, hall_height: float) -> str | None:
    """Why no carrier can be so wide, if none can."""
    if width > min(hall_width, hall_height):
        hall = f"{hall_width:g} × {hall_height:g}"
        return f"a carrier {width:g} wide does not fit in the hall, which is {hall}."
    if 0 < width < _limits.NARROWEST_PATH:
        return f"a path width must be 0, or at least {_limits.NARROWEST_PATH:g}, not {width:g}."
    return None


def read_path_width(value: Value, floor: Floor) -> float:
    width = value.number()
    if cause := carrier_misfit(width, floor.width, floor.height):
        value.fail(cause)
    return width

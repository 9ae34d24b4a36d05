"""Every number that steers the search and was chosen by trial. docs/method.md says what they do.

Temperatures are in units of a problem's *scale*: what shifting a machine by its own size changes.
Lengths are in *sides* of a typical machine. Shares are fractions.
"""

import math
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple


class MoveKind(IntEnum):
    """As in kernels/working/attempt.cuh."""

    SWAP = 0
    SLIDE = 1
    PUSH = 2
    LEAP = 3
    RELOCATE = 4
    FOLLOW = 5
    REBUILD = 6
    EXCHANGE = 7
    REVERSE = 8


class MoveMix(NamedTuple):
    """The share of each MoveKind. They add up to 1."""

    swap: float = 0
    slide: float = 0
    push: float = 0
    leap: float = 0
    relocate: float = 0
    follow: float = 0  # by `trail_weight`, which takes it from rebuilding
    rebuild: float = 0
    exchange: float = 0  # these two are only for a machine that lines an aisle
    reverse: float = 0


_ROW_MIX = MoveMix(slide=0.08, push=0.1, exchange=0.8, reverse=0.02)


@dataclass(frozen=True)
class Recipe:
    """The moves and the cooling that suit one kind of problem."""

    mix: MoveMix
    start_temperature: float
    end_temperature: float
    selection: float
    pace: float  # about how many of its moves take the time of one move of the general mix
    row_mix: MoveMix = _ROW_MIX  # for a machine that lines an aisle
    warm_temperature: float = 0.25  # from a given layout, which keeps its outline
    rough_above: float = math.inf  # the temperature above which detours are left out
    lift_reach: float = 1.2  # the longest side of a box whose machines are lifted
    exchanging_hope: float = 2.0  # what the other side of an exchange may save
    row_reach: float = 4.0  # of a slide along an aisle, and of a run there
    most_shoved: int = 6  # machines, by one move
    swap_reach: tuple[int, int] = (6, 2)  # in the order of size: the machines ÷ this, plus that
    region_machines: int = 50  # the fewest in one region, once there are more than two
    moves_to_cool: int = 1000  # × machines², for each ant; beyond that, more ants do more good
    is_open: bool = False  # whether machines have two dimensions and some room to move in


_GENERAL = Recipe(
    MoveMix(swap=0.322, slide=0.059, push=0.049, leap=0.01, rebuild=0.56),
    start_temperature=1.5,
    end_temperature=0.06,
    selection=2.0,
    pace=1,
    lift_reach=1.4,
    is_open=True,
)
_AISLES = replace(
    _GENERAL,
    start_temperature=3.0,
    end_temperature=0.08,
    most_shoved=12,
    region_machines=200,
    moves_to_cool=100,
)


class Recipes(NamedTuple):
    general: Recipe = _GENERAL
    equal_machines: Recipe = replace(
        _GENERAL, mix=MoveMix(swap=0.781, slide=0.049, push=0.049, rebuild=0.121)
    )
    # There is more room to shove into.
    paths: Recipe = Recipe(
        MoveMix(swap=0.293, slide=0.078, push=0.068, leap=0.195, rebuild=0.366),
        start_temperature=1.8,
        end_temperature=0.035,
        selection=1.0,
        pace=0.1,
        rough_above=0.9,
        swap_reach=(3, 4),
        is_open=True,
    )
    aisles: Recipe = _AISLES
    # Its start is for each machine, as for rows.
    corridor: Recipe = replace(
        _AISLES,
        row_mix=MoveMix(slide=0.2, push=0.05, exchange=0.73, reverse=0.02),
        start_temperature=0.2,
        end_temperature=0.1,
        exchanging_hope=20.0,
        row_reach=10.0,
        moves_to_cool=1000,
        pace=0.5,
    )
    # On a full floor of either kind only one move can do much, and it has a shortcut.
    full_grid: Recipe = Recipe(
        MoveMix(swap=1), start_temperature=0.55, end_temperature=0.08, selection=1.0, pace=25
    )
    full_row: Recipe = Recipe(
        MoveMix(slide=1), start_temperature=2.5, end_temperature=0.01, selection=0.3, pace=25
    )
    # Its start is for each machine: which end a machine takes is settled at that heat.
    rows: Recipe = Recipe(
        MoveMix(swap=0.439, slide=0.244, push=0.098, rebuild=0.219),
        start_temperature=0.5,
        end_temperature=0.03,
        selection=0.5,
        pace=2,
        most_shoved=16,
    )
    plan: Recipe = Recipe(
        MoveMix(swap=0.098, slide=0.029, push=0.039, relocate=0.059, rebuild=0.775),
        start_temperature=1.0,
        end_temperature=0.03,
        selection=1.0,
        pace=1,
        warm_temperature=0.6,
    )
    plan_of_equals: Recipe = Recipe(
        MoveMix(swap=0.488, relocate=0.512),
        start_temperature=0.5,
        end_temperature=0.06,
        selection=0.2,
        pace=4,
    )
    plan_with_paths: Recipe = Recipe(
        MoveMix(swap=0.2, slide=0.06, push=0.07, leap=0.12, relocate=0.06, rebuild=0.49),
        start_temperature=1.0,
        end_temperature=0.035,
        selection=1.0,
        pace=0.1,
        warm_temperature=0.5,
        swap_reach=(3, 4),
    )


class KernelTuning(NamedTuple):
    """The role Tuning. The NumPy backend reads the same."""

    # What the rest of a move may save, in units of the scale, beyond a first guess at its cost.
    shoving_hope: float = 0.3
    crossing_hope: float = 0.5
    slack: float = 1.5  # the median of what detours may save, in those of an average machine
    # Rebuilding. Its first machine leans so many times harder, lest all go back as they were.
    first_tilt: float = 30
    crossing_tilt: float = 10
    crossing_percent: int = 65  # of rebuildings send a machine to a second area, which is
    home_eighths: int = 2  # at home,
    partner_eighths: int = 2  # by a partner,
    anywhere_eighths: int = 1  # anywhere, or else nearby
    most_lifted: int = 16  # up to 30
    most_followers: int = 24
    push_length: int = 4  # times as many machines as another move may shove
    closing_one_in: int = 3  # of pushes may close a gap that is a path wide
    turning_one_in: int = 3  # of leaps only turn their machine
    longest_stretch: int = 6  # periods by which a move's span may grow to where its machine moves
    border_shifts: int = 64  # the places that a border between regions may take
    sketch_swaps: int = 300  # of 1,024 moves of a sketch
    longest_hop: int = 2  # in a sketch, in bins
    # How often a classic ant's machine starts over, before it may cut something off.
    fresh_starts: int = 2
    # Exchanging. A machine goes back to where it need not move, if it has left such a place;
    resting_sixteenths: int = 3
    partner_sixteenths: int = 6  # or else to a partner,
    nearby_sixteenths: int = 8  # or nearby, or else anywhere.
    inserting_one_in: int = 6  # of them shove all aside that stand there
    longer_run_one_in: int = 4  # take a run of machines along
    stepping_back_one_in: int = 32  # stand back from the aisle
    leaving_row_one_in: int = 8  # of slides and pushes go across the row


class Reaches(NamedTuple):
    slide: float = 2
    push: float = 0.5
    nearby: float = 3  # of a rebuilding's second area
    border: float = 0.75  # the mean, round the area that a rebuilding refills


class Cooling(NamedTuple):
    quench: float = 0.985  # past this share of the budget, no change that costs more is kept
    tilt: float = 0.3  # the steepest lean in a rebuilding, in temperatures for each side
    jitter: float = 0.4  # the largest bias toward one orientation or area, in temperatures
    mending: float = 0.25  # of the median move cost: the least heat that mends stranded flows
    hotter_above_machines: int = 150  # on aisles, temperatures grow with the machines from here
    hotter_at_most: float = 4.0  # times
    following_below: float = 0.12  # any hotter, and following makes all ants alike too soon
    follows_for_each_trail_weight: float = 1 / 128


class Lattice(NamedTuple):
    """The lines that carriers keep to in the search."""

    lines_to_a_width: int = 8  # at most; more would cost time and gain next to nothing
    spare_in_a_way: float = 2.0  # of their spacing, in the room that a move leaves for a path


class Regions(NamedTuple):
    fewest_machines: int = 100  # for the floor to be divided at all
    most: int = 16


class Sketching(NamedTuple):
    fewest_machines: int = 80
    most_with_paths: int = 150  # a sketch leaves no paths, and large halls are slow to mend
    most_move_costs: float = 0.05  # of the typical cost; a sketch knows nothing of today's places
    share: float = 0.15  # of the budget
    start_temperature: float = 1.8
    end_temperature: float = 0.3
    temperature_after: float = 0.8  # at which the ants' cooling then has begun
    machines_in_a_bin: float = 2.2  # of the mean size, were it full
    least_room: float = 0.05  # a bin with less floor than this counts as having so much
    density: float = 0.7  # the share of a machine's bin that is taken, on average
    swap_reach: float = 0.25  # of the machines, in the order of size
    turnover: float = 1.5  # how often each sketch is replaced by a better one, on average
    most_for_each_ant: int = 2  # and no more than it has regions
    moves_in_place_of_one: int = 16  # of a refining ant, which takes about as long


class Budget(NamedTuple):
    """How a refining colony divides its effort."""

    # Ants × regions with an iteration budget, whatever the hardware, so that such runs repeat.
    repeatable_teams: int = 8
    cpu_speed: float = 1.2e6  # moves of the general mix that one thread makes in a second, roughly
    machines_at_that_speed: int = 15  # with paths, whose moves take longer the more there are
    iterations_in_a_limit: int = 250
    shortest_iteration: float = 0.002  # seconds
    longest_iteration: float = 0.05

    def moves_per_iteration(self, machines: int, periods: int, pace: float) -> int:
        """A move in a long plan spans more periods, so their number grows less than theirs."""
        return round(4 * math.pow(pace, 0.75) * machines * math.pow(periods, 0.6))

    def default_seconds(self, machines: int, periods: int, pace: float) -> float:
        one_period = 0.2 + machines / 25 + machines**2 / 400 / math.sqrt(pace)
        return min(60.0, math.pow(periods, 0.8) * one_period)


class Planning(NamedTuple):
    """The weight of each search of _periods/schedule.py in the budget."""

    whole: int = 80
    whole_for_a_policy: int = 20  # where no joint search starts from it
    still: int = 4
    alone: int = 30
    forward: int = 14
    backward: int = 6
    joint: int = 130
    joint_rounds: int = 2
    # From a scramble, unequal machines jam in each period before the periods come to agree.
    most_unequal_from_a_scramble: int = 5
    hot: int = 150  # and as much again for rounds that start from the plan
    hot_rounds: int = 3
    pooled: int = 30  # layouts that a joint search adds to the pool, beside its best plan's


class WorthOfMoves(NamedTuple):
    free_share: float = 0.4  # of the time, for the search without a lower limit
    # A limit's search starts from the free layout if only so many of its moves must be taken back.
    taken_back_share: float = 0.25
    most_taken_back: int = 8


class TrailShares(NamedTuple):
    """The defaults of `deposit` and `elite_weight`."""

    deposit: float  # of trail_max, that an edge which every ant uses is offered
    elite: float  # of the colony, that the best layout counts as


class Building(NamedTuple):
    """Classic ants do best close round the best layout. Refining ants begin all over the place."""

    classic_ants: int = 64
    classic_trails: TrailShares = TrailShares(deposit=0.025, elite=50.0)
    first_layouts_trails: TrailShares = TrailShares(deposit=1.0, elite=0.0)


class Tuning(NamedTuple):
    recipes: Recipes = Recipes()
    kernels: KernelTuning = KernelTuning()
    reaches: Reaches = Reaches()
    cooling: Cooling = Cooling()
    lattice: Lattice = Lattice()
    regions: Regions = Regions()
    sketching: Sketching = Sketching()
    budget: Budget = Budget()
    planning: Planning = Planning()
    worth_of_moves: WorthOfMoves = WorthOfMoves()
    building: Building = Building()


TUNING = Tuning()

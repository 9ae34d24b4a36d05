"""What a workbook's sheet Help says."""

_FLOOR = ["The hall. X runs right and Y up, from its lower-left corner. Cell may stay blank."]
_FLOOR_PATHS = [
    "Path width: what a person, cart or forklift needs. Every flow then gets a path so wide.",
    "Off aisle: how many times travel counts outside the aisles. Blank is 1.",
]
_YEARS = ["Years: how long the layout will last. The amounts are then for one year."]
_MACHINES = [
    "Name, Width (along X) and Height (along Y) are needed. All else may be blank.",
    "X, Y: today's lower-left corner. Leave them blank for a new machine.",
    "Rotation: today's turn, counter-clockwise: 0, 90, 180 or 270.",
    "Move cost: paid once if it moves, in the same money as the flows.",
    "Fixed: yes for docks, doors and whatever must stay.",
    "Clearance: free space all round, or for each side. The front is the side at low Y.",
    "Input, Output: where material enters and leaves, from its corner. Blank is the centre.",
]
_WORKPLACES = [
    "Input side, Output side: front, back, left or right, for the middle of that side.",
    "Workspace: room for the operator and the pallets. No aisle and no other workspace is in it.",
]
_FLOWS_BY_WIDTH = [
    "Amount: trips or pieces in the period in which a move should pay for itself.",
    "Weight: the cost of carrying one of them over one unit of length. Blank is 1.",
    "Path width: for this flow alone. Blank is the floor's; 0 is a crane or a pipe.",
]
_FLOWS_BY_CARRIER = [
    "Amount: trips a year. Weight: how many times each counts; blank is 1.",
    "Carrier: who makes them. Blank is the first on the sheet Carriers.",
]
_FLOWS = [
    "A from-to chart, or routings (Product, Quantity, Route), may replace the list.",
    "To plan several periods, add a column Period, or use sheets such as Flows 2027.",
]
_CARRIERS = [
    "Forklifts, carts, people on foot. Path width: what one needs; 0 is a crane or a pipe.",
    "Reach: how far from the aisle it can set a load down. Blank is its width.",
    "Speed (lengths a second) and Cost per hour turn trips into money. Give them for all, or none.",
    "Handling seconds: to pick up and set down a load. Empty travel: 1 if it comes back empty.",
    "Keeps to aisles: no, for one that may go wherever there is room.",
]
_AREAS = ["Rectangles. Kind is blocked (columns), aisle, or zone. A zone needs a Name."]
_AISLE_RULES = [
    "One way: east, west, north or south. Carriers: the names of those that may use an aisle.",
]


def help_rows(*, has_carriers: bool, is_latest: bool) -> list[tuple[str, str]]:
    """`is_latest` is whether the workbook has all that format 3 adds."""

    def latest(lines: list[str]) -> list[str]:
        return lines if is_latest else []

    lines_of = {
        "Sheet": ["What goes on it"],
        "Floor": _FLOOR + ([] if has_carriers else _FLOOR_PATHS) + latest(_YEARS),
        "Machines": _MACHINES + latest(_WORKPLACES),
        "Flows": (_FLOWS_BY_CARRIER if has_carriers else _FLOWS_BY_WIDTH) + _FLOWS,
        "Carriers": latest(_CARRIERS),
        "Areas": _AREAS + latest(_AISLE_RULES),
        "Separations": ["Pairs of machines to keep apart."],
        "Then run": ["gpu-aco solve THIS-FILE.xlsx --report plan.html"],
    }
    return [
        ("" if k else sheet, line)
        for sheet, lines in lines_of.items()
        for k, line in enumerate(lines)
    ]

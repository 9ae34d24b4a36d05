"""The sizes past which a problem is refused. docs/formats.md states them for users."""

FILE_BYTES = 64 * 2**20
UNPACKED_BYTES = 100 * 2**20  # of a workbook
DRAWING_BYTES = 512 * 2**20
DRAWN_ENTITIES = 2_000_000  # once its blocks are unfolded
BLOCK_DEPTH = 32
TABLE_CELLS = 5_000_000  # in one file, blank ones included; a chart of 2,000 machines has 4 million
SHARED_FLOWS = 1_000_000  # that sharing among identical machines may make, in one period
TRIALS = 100_000  # in one sweep
PERIODS = 120
MACHINES = 2_000
PATH_WIDTHS = 8  # distinct ones above 0; the search works through the floor once for each
CARRIERS = 32
AISLE_CROSSINGS = 16_000_000  # of the lines along the edges of one carrier's aisles
JUNCTIONS = 4_000  # of one carrier's aisles; the search has a table of their pairs
NARROWEST_PATH = 1e-4  # well above the tolerance within which lengths count as equal
OFF_AISLE = 10**6  # beyond this, rounding would drown the travel on aisles
RECTANGLES = 5_000  # in one list: the blocked areas, the aisles or a zone
ZONE_PIECES = 50_000  # rectangles that the hall outside one zone is cut into
PATH_POINTS = 50_000_000  # where the lines along the edges of all obstacles cross
KEY_PARTS = 64  # of a dotted TOML key, which takes their square to parse
NUMBER = 1e30  # keeps amount × weight × distance far from overflow
GRID_SIDE = 16_384  # for classic ants, whose kernels sum a row of 16-bit halves in 32 bits
REFINING_SIDE = 2**20  # for refining ants; ports between the cells stay exact in float32
GRID_CELLS = 4_000_000
TRAIL_CELLS = 500_000_000  # movable machines × cells
REACH = 2**22  # cells from the origin; coordinates must stay exact in float32

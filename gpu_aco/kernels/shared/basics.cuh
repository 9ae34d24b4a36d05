// Types, constants and loops. _backends/interface.py has the same constants.

typedef unsigned char u8;
typedef long long i64;
typedef unsigned long long u64;

constexpr int WORD = 32;
constexpr unsigned PACK_BITS = ~0u >> (WORD - PACK);
constexpr int SHARES = 1024;
constexpr int TRAIL_MAX = 1 << 30;
constexpr int TRAIL_MIN = 1 << 10;
constexpr int KEEP_BITS = 30;
constexpr i64 INFEASIBLE = 0x7fffffffffffffffLL;
constexpr float NO_SCORE = -1e30f;
constexpr float ENDLESS_COST = 1e30f;

// A kernel is a function of its task, its team's scratch, and then the roles that it needs.
// One team runs each task, and tasks are independent.
#define KERNEL DEVICE
// A crew of teams runs each task of these. Their scratches lie end to end.
#define CREW_KERNEL DEVICE

// Loops: the whole team in step, the indices shared out among the lanes, and a pack at a time.
#define FOR(i, first, end) ROLLED for (int i = first; i < (end); ++i)
#define FOR_LANES(i, first, end) ROLLED for (int i = first + lane(); i < (end); i += LANES)
#define FOR_PACKS(i, end) ROLLED for (int i = 0; i < (end); i += PACK)

DEVICE int lesser(int a, int b) { return a < b ? a : b; }
DEVICE int greater(int a, int b) { return a > b ? a : b; }
DEVICE int distance(int a, int b) { return a < b ? b - a : a - b; }
DEVICE float pack_min(Floats pack) { return -pack_max(-pack); }

// A pointer that is only as writable as the struct that holds it.
template <class T> struct Array {
    T* first;

    template <class Index> DEVICE T* operator+(Index index) { return first + index; }
    template <class Index> DEVICE T& operator[](Index index) { return first[index]; }
    template <class Index> DEVICE const T* operator+(Index index) const { return first + index; }
    template <class Index> DEVICE const T& operator[](Index index) const { return first[index]; }
};

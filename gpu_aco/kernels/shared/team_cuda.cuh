// The team on a GPU: one warp. A pack is 32 numbers, one in each lane.
// cpu_fallback/native/team_cpu.h gives the same primitives for one CPU thread.
//
// Every lane of a team takes the same path through the kernels, except inside lane-strided loops
// and leader() blocks. Only SYNC() orders memory between lanes; a shuffle or a ballot does not.

#define DEVICE __device__ __forceinline__
#define STEP DEVICE  // which a CPU compiles on its own
#define SYNC() __syncwarp()
// Most loops make a few turns. Unrolling them would only swell the code and the time to compile it.
#define ROLLED _Pragma("unroll 1")
#define UNROLLED ROLLED  // where a CPU gains by it

typedef float Floats;
typedef int Ints;
typedef unsigned Words;

constexpr int LANES = 32;
constexpr int PACK = 32;
constexpr unsigned WHOLE_WARP = 0xffffffffu;

DEVICE int lane() { return threadIdx.x % LANES; }
DEVICE bool leader() { return lane() == 0; }

DEVICE int lowest_bit(unsigned bits) { return __ffs(bits) - 1; }
DEVICE int highest_bit(unsigned bits) { return 31 - __clz(bits); }
DEVICE int bit_count(unsigned bits) { return __popc(bits); }
DEVICE int bits_of(float value) { return __float_as_int(value); }
DEVICE float float_of(int bits) { return __int_as_float(bits); }
DEVICE float to_float(int value) { return (float)value; }
DEVICE int to_int(float value) { return (int)value; }
DEVICE float magnitude(float value) { return fabsf(value); }
DEVICE int magnitude(int value) { return value < 0 ? -value : value; }
DEVICE float higher(float a, float b) { return fmaxf(a, b); }
DEVICE float lower(float a, float b) { return fminf(a, b); }

// Packs.

template <class T> DEVICE T load(const T* from) { return from[lane()]; }
template <class T> DEVICE void store(T* to, T pack) { to[lane()] = pack; }
DEVICE Floats gather(const float* from, Ints indices) { return from[indices]; }
DEVICE Floats splat(float value) { return value; }
DEVICE Ints iota() { return lane(); }
DEVICE bool in_bits(unsigned bits) { return bits >> lane() & 1; }
DEVICE unsigned ballot(bool flags) { return __ballot_sync(WHOLE_WARP, flags); }
template <class T> DEVICE T element(T pack, int at) { return __shfl_sync(WHOLE_WARP, pack, at); }

DEVICE float pack_max(Floats pack) {
    for (int step = LANES / 2; step; step /= 2)
        pack = higher(pack, __shfl_xor_sync(WHOLE_WARP, pack, step));
    return pack;
}

// The lengths of paths from SOURCES sources to one place. Two add up within 16 bits.

constexpr int SOURCES = 32;
typedef int Length;
typedef int Lengths;

DEVICE Lengths same_lengths(int length) { return length; }
DEVICE Lengths load_lengths(const Length* from) { return load(from); }
DEVICE void store_lengths(Length* to, Lengths lengths) { store(to, lengths); }
DEVICE Lengths shorter(Lengths a, Lengths b) { return a < b ? a : b; }
DEVICE bool any_length(Lengths lengths) { return ballot(lengths != 0); }

// Values that each lane holds one of.

DEVICE long long team_sum(long long value) {
    for (int step = LANES / 2; step; step /= 2) value += __shfl_xor_sync(WHOLE_WARP, value, step);
    return value;
}

DEVICE long long team_min(long long value) {
    for (int step = LANES / 2; step; step /= 2) {
        long long other = __shfl_xor_sync(WHOLE_WARP, value, step);
        value = other < value ? other : value;
    }
    return value;
}

// The first lane whose flag is set, or -1; and one lane's value.
DEVICE int team_first(bool flag) { return lowest_bit(ballot(flag)); }
DEVICE int team_take(int value, int from) { return __shfl_sync(WHOLE_WARP, value, from); }

// The running sum up to and including this lane. `carry` moves on past the whole team.
DEVICE long long team_scan(long long value, long long& carry) {
    for (int step = 1; step < LANES; step *= 2) {
        long long before = __shfl_up_sync(WHOLE_WARP, value, step);
        if (lane() >= step) value += before;
    }
    value += carry;
    carry = __shfl_sync(WHOLE_WARP, value, LANES - 1);
    return value;
}

// This lane's slot in a list that the flagged lanes join in order.
DEVICE int team_append(bool flag, int& count) {
    unsigned flags = ballot(flag);
    int slot = count + __popc(flags & ((1u << lane()) - 1));
    count += __popc(flags);
    return slot;
}

// The flagged lanes add their values to a list, in order. It needs room for one more.
template <class T> DEVICE void team_list(T* list, int& count, T value, bool flag) {
    int slot = team_append(flag, count);
    if (flag) list[slot] = value;
}

DEVICE void team_add(unsigned long long* to, unsigned long long value) { atomicAdd(to, value); }

// A crew: the teams of one block. These order no memory, but for CREW_SYNC().

#define CREW_SYNC() __syncthreads()

constexpr int MOST_CREW = 8;  // as in _backends/cuda.py

DEVICE int crew_member() { return threadIdx.x / LANES; }

// Adds 1 to a counter, and gives what it was.
DEVICE int crew_count_on(int* counter) {
    return team_take(leader() ? atomicAdd(counter, 1) : 0, 0);
}

DEVICE void crew_lower(int* least, int value) {
    if (leader()) atomicMin(least, value);
}

DEVICE int crew_read(const int* changing) {
    return team_take(leader() ? atomicOr((int*)changing, 0) : 0, 0);
}

// Pack primitives that build on those.

// The flagged elements join a list, in order. It needs room for a pack more.
DEVICE void pack_list(int* list, int& count, Ints values, bool flags) {
    team_list(list, count, values, flags);
}

DEVICE long long pack_sum(Ints pack) { return team_sum(pack); }

// The element at which the running sum of `weights` passes `target`; or -1, with `target` reduced.
DEVICE int pack_locate(Ints weights, long long& target) {
    long long total = 0;
    unsigned passed = ballot(team_scan(weights, total) > target);
    target -= total;
    return lowest_bit(passed);
}

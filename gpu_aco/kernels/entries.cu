// The GPU's entry points. Each warp takes one task, from `first` up to `end`.

#include "team_cuda.cuh"
#include "kernels.cuh"

constexpr int BLOCK_TEAMS = 2;  // as in _backends/cuda.py

extern __shared__ __align__(16) u8 shared_scratch[];

#define PARAMETER(type, name) type name,
#define ARGUMENT(type, name) name,
#define ENTRY(entry, kernel, scratch)                                                   \
    extern "C" __global__ void __launch_bounds__(BLOCK_TEAMS * LANES, 6)                \
        entry(COLONY_FIELDS(PARAMETER) int first, int end, int scratch_bytes) {         \
        const Colony colony = {COLONY_FIELDS(ARGUMENT)};                                \
        int warp = threadIdx.x / LANES, team = blockIdx.x * BLOCK_TEAMS + warp;         \
        if (first + team < end) kernel(colony, first + team, scratch);                  \
    }

// Two versions of each kernel, so that the compiler knows which memory the scratch is in.
#define ENTRIES(kernel)                                                                 \
    ENTRY(kernel##_shared, kernel, shared_scratch + warp * scratch_bytes)               \
    ENTRY(kernel##_global, kernel, workspace + (i64)team * scratch_bytes)

KERNELS(ENTRIES)

// Shows that the module loads and runs: one warp counts its lanes.
extern "C" __global__ void probe(int* answer) {
    i64 lanes = team_sum(1);
    if (leader()) *answer = (int)lanes;
}

// The GPU's side of a launch. _backends/source.py appends two entry points for each kernel, so that
// the compiler knows which memory the scratch is in. Each warp takes one task; or, for a crew
// kernel, each block does.

#include "shared/team_cuda.cuh"
#include "kernels.cuh"

constexpr int BLOCK_TEAMS = 2;  // as in _backends/cuda.py

// The compiler keeps to the registers that let so many blocks share a multiprocessor.
#define ENTRY(teams, blocks) extern "C" __global__ void __launch_bounds__(teams * LANES, blocks)

extern __shared__ __align__(16) u8 shared_scratch[];

DEVICE int team_in_block() { return threadIdx.x / LANES; }
DEVICE int team_in_launch() { return blockIdx.x * (blockDim.x / LANES) + team_in_block(); }

// Shows that the module loads and runs: one warp counts its lanes.
extern "C" __global__ void probe(int* answer) {
    i64 lanes = team_sum(1);
    if (leader()) *answer = (int)lanes;
}

"""Whole kernels from NVRTC, with what gpu-aco's own do not use."""

import numpy as np
import pytest

from bench.ptxsim import Module
from tests.emulator.build import compiler
from tests.support.nvrtc import compile_or_skip

SOURCE = r"""
#define KERNEL extern "C" __global__ void
struct Job { char tag; const int4* rows; short scale; };
__constant__ int primes[4] = {2, 3, 5, 7};
__device__ __noinline__ int2 collatz(int n) {
    int steps = 0, top = n;
    for (; n > 1; ++steps) n = n & 1 ? 3 * n + 1 : n / 2, top = max(top, n);
    return {steps, top};
}
KERNEL calls(Job job, int* out) {
    int4 row = job.rows[threadIdx.x];
    int own[16];
    for (int k = 0; k < 16; ++k) own[k] = row.y * k;
    int2 found = collatz(row.x);
    out[threadIdx.x] = found.x * job.scale + found.y + own[row.z & 15] + primes[row.w & 3];
}
KERNEL flood(const unsigned* open, unsigned* out) {  // a thread for each row, in several warps
    __shared__ unsigned rows[98];
    int y = threadIdx.x;
    unsigned own = y ? 0 : open[0] & 1, before;
    if (y < 2) rows[97 * y] = 0;
    do {
        rows[y + 1] = before = own;
        __syncthreads();
        own = (own | own << 1 | own >> 1 | rows[y] | rows[y + 2]) & open[y];
    } while (__syncthreads_or(own != before));
    out[y] = own;
}
KERNEL lanes(const int* in, int* out, int* total) {
    int t = threadIdx.x, v = in[t];
    if (t >= 28) return;
    unsigned peers = __match_any_sync(0x0fffffff, v % 3);
    out[t] = __reduce_add_sync(peers, v);
    if (v & 1) atomicAdd(total, v), __syncwarp(0x0fffffff);
    else atomicMax(total + 1, v), __syncwarp(0x0fffffff);
    out[32 + t] = __shfl_down_sync(0x0fffffff, v, 1, 4) + __popc(__ballot_sync(0x0fffffff, v > 50));
}
KERNEL handover(int* out) {
    __shared__ volatile int flag;
    if (!threadIdx.x) flag = 0;
    __syncthreads();
    if (threadIdx.x == 32) flag = 7;
    if (threadIdx.x < 32) { while (!flag) {} out[threadIdx.x] = flag; }
}
"""


@pytest.fixture(scope="module")
def module():
    compiler()  # for the simulator's core
    return Module(compile_or_skip(SOURCE).ptx)


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def test_structs_vectors_calls_and_local_memory(module, rng):
    def expected(n, y, z, w):
        path = [n]
        while path[-1] > 1:
            path.append(3 * path[-1] + 1 if path[-1] % 2 else path[-1] // 2)
        return -3 * (len(path) - 1) + max(path) + y * (z % 16) + (2, 3, 5, 7)[w % 4]

    rows, out = rng.integers(1, 99, (40, 4), np.int32), np.zeros(40, np.int32)
    fields = np.dtype([("tag", "i1"), ("rows", "u8"), ("scale", "i2")], align=True)
    job = np.array([(1, module.register(rows), -3)], fields)[0]
    module.launch("calls", 1, 40, [job, out])
    assert out.tolist() == [expected(*row) for row in rows.tolist()]


def test_a_flood_fill_by_three_warps(module, rng):
    free, reached = rng.random((96, 32)) < 0.75, np.zeros((98, 34), bool)
    free[:3] = reached[1, 1] = True
    for _ in range(free.size):
        near = reached[:-2, 1:-1] | reached[2:, 1:-1] | reached[1:-1, :-2] | reached[1:-1, 2:]
        reached[1:-1, 1:-1] |= near & free
    words, out = 1 << np.arange(32), np.zeros(96, np.uint32)
    module.launch("flood", 1, 96, [(free @ words).astype(np.uint32), out])
    assert out.tolist() == (reached[1:-1, 1:-1] @ words).tolist()
    assert out[-1]


def test_lanes_that_part_and_meet(module, rng):
    values = rng.integers(0, 99, 32, np.int32)
    out, total, v = np.zeros((2, 32), np.int32), np.zeros(2, np.int32), values[:28]
    module.launch("lanes", 1, 32, [values, out, total])
    assert out[0, :28].tolist() == [v[v % 3 == value % 3].sum() for value in v]
    shuffled = [v[t + (t % 4 < 3)] + (v > 50).sum() for t in range(28)]
    assert out[1, :28].tolist() == shuffled
    assert total.tolist() == [v[v % 2 == 1].sum(), v[v % 2 == 0].max()]


def test_a_warp_that_polls_lets_another_run(module):
    module.launch("handover", 1, 64, [out := np.zeros(32, np.int32)])
    assert out.tolist() == [7] * 32

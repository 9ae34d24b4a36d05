"""Single instructions, faults, and the model's latencies."""

import math
from fractions import Fraction

import numpy as np
import pytest

from bench.ptxsim import Gpu, Module, SimulationError
from tests.emulator.build import compiler

M32, M64 = 2**32 - 1, 2**64 - 1


def kernel(body):
    """%a, %b and %c come from three rows of an array, and %d goes to a fourth."""
    return Module(
        f""".entry k(.param .u64 rows) {{
        .reg .b64 %a, %b, %c, %d, %at; .reg .b32 %lane; .reg .pred %p;
        ld.param.u64 %at, [rows]; mov.u32 %lane, %tid.x; mad.wide.u32 %at, %lane, 8, %at;
        ld.global.u64 %a, [%at]; ld.global.u64 %b, [%at+256]; ld.global.u64 %c, [%at+512];
        {body};
        st.global.u64 [%at+768], %d; ret; }}""",
        most_instructions=10**5,
    )


def run(module, *columns):
    rows = np.zeros((4, 32), np.uint64)
    for row, column in zip(rows, columns, strict=False):
        row[:] = column
    module.launch("k", 1, 32, [rows])
    return rows[3].tolist()


def signed(value, bits=32):
    return (value + 2 ** (bits - 1)) % 2**bits - 2 ** (bits - 1)


def bits(value):
    return int(np.float32(value).view(np.uint32))


def quotient(a, b):
    return math.trunc(Fraction(a, b))


FORMULAS = {  # with 32-bit sources, unless the instruction ends in 64
    "mul.hi.s32 %d,%a,%b": lambda a, b, c: signed(a) * signed(b) >> 32,
    "mul.hi.u64 %d,%a,%b": lambda a, b, c: a * b >> 64,
    "mul.hi.s64 %d,%a,%b": lambda a, b, c: signed(a, 64) * signed(b, 64) >> 64,
    "mad.lo.s32 %d,%a,%b,%c": lambda a, b, c: a * b + c,
    "div.s32 %d,%a,-7": lambda a, b, c: quotient(signed(a), -7),
    "rem.s64 %d,%a,7": lambda a, b, c: signed(a, 64) - 7 * quotient(signed(a, 64), 7),
    "sad.s32 %d,%a,%b,%c": lambda a, b, c: c + abs(signed(a) - signed(b)),
    "min.s32 %d,%a,%b": lambda a, b, c: min(signed(a), signed(b)),
    "max.u64 %d,%a,%b": lambda a, b, c: max(a, b),
    "add.sat.s32 %d,%a,%b": lambda a, b, c: min(max(signed(a) + signed(b), -(2**31)), 2**31 - 1),
    "add.cc.u32 %d,%a,%b; addc.u32 %d,%c,0": lambda a, b, c: c + (a + b >> 32),
    "sub.cc.u64 %d,%a,%b; subc.u64 %d,%c,0": lambda a, b, c: c - (a < b),
    "shl.b32 %d,%a,%b": lambda a, b, c: a << min(b, 32),
    "shr.s32 %d,%a,%b": lambda a, b, c: signed(a) >> b,
    "shr.u64 %d,%a,%b": lambda a, b, c: a >> (b & M32),
    "shf.l.wrap.b32 %d,%a,%b,%c": lambda a, b, c: b << c % 32 | a >> 32 - c % 32,
    "shf.r.clamp.b32 %d,%a,%b,%c": lambda a, b, c: (b << 32 | a) >> min(c, 32),
    "popc.b64 %d,%a": lambda a, b, c: a.bit_count(),
    "clz.b32 %d,%a": lambda a, b, c: 32 - a.bit_length(),
    "brev.b64 %d,%a": lambda a, b, c: int(f"{a:064b}"[::-1], 2),
    "bfind.s32 %d,%a": lambda a, b, c: max(signed(a), ~signed(a)).bit_length() - 1,
    "bfind.shiftamt.u32 %d,%a": lambda a, b, c: 32 - a.bit_length() if a else -1,
    "bfe.u32 %d,%a,%b,%c": lambda a, b, c: (a >> b % 256) % 2 ** (c % 256),
    "bfe.s32 %d,%a,%b,9": lambda a, b, c: signed(signed(a) >> b % 256, 9),
    "bfi.b32 %d,%a,%b,28,8": lambda a, b, c: a << 28 | b % 2**28,
    "lop3.b32 %d,%a,%b,%c,0xCA": lambda a, b, c: a & b | ~a & c,
    "mov.b32 {%c,%d},%a": lambda a, b, c: a >> 16,
    "cvt.s32.s8 %d,%a": lambda a, b, c: signed(a, 8),
    "setp.lt.s32 %p,%a,%b; set.lo.and.u32.u32 %d,%a,%c,!%p": lambda a, b, c: (
        -(a < c and signed(a) >= signed(b))
    ),
}
CASES = [
    ("prmt.b32 %d,%a,%b,0x7B40", 0x83221100, 0x77665544, 0x77FF4400),
    ("fns.b32 %d,%a,3,-1", 0xAAAAAAAA, 0, 3),
    ("fns.b32 %d,%a,2,2", 0xAAAAAAAA, 0, 5),
    ("bmsk.wrap.b32 %d,%a,%b", 1, 2, 6),
    ("mul.rn.f32 %d,%a,%b", 0x00800000, bits(0.5), 0x00400000),
    ("mul.rn.ftz.f32 %d,%a,%b", 0x80800000, bits(0.5), 0x80000000),
    ("add.rn.ftz.f32 %d,%a,%b", 0x00400000, 0x00400000, 0),
    ("add.rn.f32 %d,%a,%b", bits(1), bits(2**-24), bits(1)),
    ("add.rp.f32 %d,%a,%b", bits(1), bits(2**-30), bits(1) + 1),
    ("sub.rz.f32 %d,%a,%b", bits(1), bits(2**-30), bits(1) - 1),
    ("div.rm.f32 %d,%a,%b", bits(1), bits(3), 0x3EAAAAAA),
    ("fma.rn.f32 %d,%a,%a,%b", bits(1) + 1, bits(-1 - 2**-22), bits(2**-46)),
    ("sub.f32 %d,%a,%a", bits(math.inf), 0, 0x7FFFFFFF),
    ("max.f32 %d,%a,%b", 0x7FC00000, bits(-2), bits(-2)),
    ("min.f32 %d,%a,%b", 0, 0x80000000, 0x80000000),
    ("set.gtu.u32.f32 %d,%a,%b", 0x7FC00000, 0, M32),
    ("set.ne.u32.f32 %d,%a,%b", 0x7FC00000, 0, 0),
    ("cvt.rzi.s32.f32 %d,%a", bits(1e20), 0, 2**31 - 1),
    ("cvt.rzi.u32.f32 %d,%a", bits(-3), 0, 0),
    ("cvt.rni.s32.f32 %d,%a", bits(2.5), 0, 2),
    ("cvt.rmi.f32.f32 %d,%a", bits(-0.5), 0, bits(-1)),
    ("cvt.rn.f32.s64 %d,%a", 2**62 + 2**38 + 1, 0, bits(2**62) + 1),
    ("cvt.rz.f32.u32 %d,%a", M32, 0, bits(2**32) - 1),
    ("cvt.f64.f32 %d,%a; div.rn.f64 %d,%d,0d4008000000000000; cvt.rn.f32.f64 %d,%d", bits(1), 0,
     0x3EAAAAAB),
]  # fmt: skip


@pytest.fixture(autouse=True, scope="module")
def needs_a_compiler():
    compiler()


def test_formulas():
    rng = np.random.default_rng(0)
    edges = np.array([0, 1, 31, 32, 33, 63, 64, 2**31, M32, 2**63, M64], np.uint64)
    for text, formula in FORMULAS.items():
        module, mask = kernel(text), M64 if text.split()[0].endswith("64") else M32
        for _ in range(20):
            random = rng.integers(0, 2**64, (3, 32), np.uint64)
            picks = rng.random((3, 32)) < 0.5
            columns = (np.where(picks, random, rng.choice(edges, (3, 32))) & mask).tolist()
            wanted = [value & mask for value in map(formula, *columns)]
            assert [v & mask for v in run(module, *columns)] == wanted, text


def test_cases():
    for text, a, b, wanted in CASES:
        assert run(kernel(text), a, b)[0] & M32 == wanted, text


def test_faults():
    for text, message in {
        "ld.global.u64 %d,[%at+776]": "out of bounds: lane 31 reads 8 bytes at 1024",
        "st.global.u32 [%at+-4],%a": "out of bounds: lane 0 writes 4 bytes at -4",
        "ld.global.u64 %d,[%at+4]": "misaligned",
        "ld.global.u64 %d,[%a]": "in no array",
        "ld.shared.u32 %d,[0]": "out of bounds.*shared",
        "div.u32 %d,%a,%b": "division by zero",
        "ex2.approx.f32 %d,%a": "ex2.approx.f32 is not supported",
        "add.f16 %d,%a,%b": "add.f16 is not supported",
        "mov.u32 %d,%clock": "%clock is not supported",
        "bar.sync 0,64": "never opens",
        "bar.warp.sync 1": "own member mask",
        "setp.lt.u32 %p,%lane,9; @%p bra L; vote.sync.any.pred %p,%p,-1; L: bar.sync 0": "wait",
        "L: bra L": "limit",
    }.items():
        with pytest.raises(SimulationError, match=message):
            run(kernel(text))


def test_shared_memory_is_poisoned():
    assert run(kernel(".shared .b32 s; ld.shared.u32 %d,[s]"))[0] == 0xCDCDCDCD


def test_a_chain_costs_its_latencies():
    def cycles(step, count):
        start = ".shared .b32 s; mov.u32 %d,0; st.shared.u32 [s],0;"
        module, rows = kernel(start + ";".join([step] * count)), np.zeros(128, np.uint64)
        return module.launch("k", 1, 32, [rows]).critical_cycles

    for step, latency in {"min.u32 %d,%d,%d": 4, "ld.shared.u32 %d,[%d]": Gpu().shared}.items():
        assert cycles(step, 150) - cycles(step, 100) == 50 * latency

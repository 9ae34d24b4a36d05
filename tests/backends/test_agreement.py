"""One seed gives the same layouts, costs and trails everywhere."""

import random
from functools import cache
from itertools import pairwise
from pathlib import Path

import pytest

import cpu_fallback
from cpu_fallback.compiled import INSTRUCTION_SETS, Library
from gpu_aco._backends.cuda import CudaDevice
from gpu_aco._backends.interface import INFEASIBLE, Engine
from gpu_aco._backends.kernel_backend import KernelBackend
from gpu_aco._backends.source import cuda_source, signatures
from gpu_aco._run.engines import find_engine
from tests.emulator.build import cached_library, compile_cpp
from tests.support.aisles import at_the_front, corridor_shop, random_aisle_shop
from tests.support.backends import (
    GPU,
    assert_same_history,
    backend_kind,
    compile_document,
    compile_shop,
    engine_or_skip,
    history,
    refining_history,
    sketching_history,
)
from tests.support.problems import (
    box,
    cut_up_floor,
    flow,
    machine,
    random_shop,
    shop,
    with_paths,
    with_periods,
)
from tests.support.shapes import shaped_shop


def crowd():
    """More machines, and more partners each, than a warp has lanes."""
    rng, names = random.Random(0), [f"M{i}" for i in range(37)]
    machines = [machine(n, at=(i % 7, i // 7), move_cost=i % 5 * 40) for i, n in enumerate(names)]
    return shop(7, 6, machines, [flow(a, b, rng.randint(1, 9)) for a in names for b in names])


def full_floor(width, height, lengths, dock=False):
    rng = random.Random(1)
    machines = [machine(f"M{i}", length) for i, length in enumerate(lengths)]
    machines += [machine("Dock", at=(1, 0), fixed=True)] * dock
    names = [record["name"] for record in machines]
    return shop(
        width, height, machines, [flow(a, b, rng.randint(0, 5)) for a in names for b in names]
    )


def giants():
    """Footprints and clearances wider than a word."""
    machines = [
        machine("A", 70, 5, clearance={"left": 34, "back": 2}),
        machine("B", 33, 18, at=(3.5, 2), move_cost=50),
        machine("C", 2, 32, clearance=1),
    ]
    gaps = [{"a": "A", "b": "C", "distance": 35}]
    return shop(150, 37, machines, [flow("A", "B", 3), flow("C", "B", 2)], gaps)


def wide_range():
    machines = [machine(f"M{i}", 2, 1 + i % 3) for i in range(6)]
    amounts = (0.001, 1e9, 0.0037, 123456.789, 1 / 3)
    return shop(11, 7, machines, [flow(f"M{i}", f"M{i + 1}", a) for i, a in enumerate(amounts)])


def stuck():
    """One machine can only stay, as no grid point suits it."""
    machines = [machine("A", 2.2, 1, at=(0.4, 0), zone="z"), machine("B"), machine("C", 2, 1)]
    zones = {"z": [{"x": 0.4, "y": 0, "width": 2.2, "height": 1}]}
    return shop(6, 2, machines, [flow("A", "B"), flow("B", "C")], cell=1, zones=zones)


def small_with_paths(seed):
    return with_paths(random_shop(seed, machines=4, whole=seed % 2), seed)


def plan_with_paths(seed):
    """The second period has the first one's flows at other amounts, and the last has few."""
    document = with_paths(with_periods(random_shop(seed, machines=4, whole=seed % 2), 4), seed)
    first, second, _, last = document["periods"]
    second["flows"] = [record | {"amount": 21 - record["amount"]} for record in first["flows"]]
    del last["flows"][seed + 1 :]
    return document


def cramped():
    """Some ants can only finish by cutting machines off. Today, all but the outer ones are."""
    machines = [machine(f"M{i}", 2, 2, at=(i % 3 * 2, i // 3 * 2), move_cost=9) for i in range(8)]
    flows = [flow(f"M{i}", f"M{(3 * i + 1) % 8}", i) for i in range(8)]
    return shop(8, 8, machines, flows, path_width=2)


def many_sources():
    """More than are measured from at once."""
    machines = [machine(f"M{i}", 1, 1, input=[0, 0.5], output=[1, 0.5]) for i in range(34)]
    flows = [flow(f"M{i}", f"M{(i + 1) % 34}", 1 + i % 3) for i in range(34)]
    flows.append(flow("M0", "M33"))
    return shop(16, 11, machines, flows, path_width=1)


def on_aisles(seed, machines=6):
    document = random_aisle_shop(seed, machines, step=0.5 if seed % 2 else 0.37).document
    flows = [each for period in document.pop("periods", [document]) for each in period["flows"]]
    return document | {"flows": flows, "floor": document["floor"] | {"cell": 0.5}}


def set_back():
    """The zone keeps some machines back from the aisle, where small ones can get in their way."""
    back = [machine(f"B{i}", 2, 1, zone="back", input="front", output="front") for i in range(4)]
    small = [machine(f"S{i}", 1 + i % 2, 1) for i in range(5)]
    names = [record["name"] for record in (*back, *small)]
    flows = [flow(a, b, 1 + i) for i, (a, b) in enumerate(pairwise(["In", *names[:7], "Out"]))]
    flows += [flow("B0", name, 40, carrier="Crane") for name in names[7:]]
    document = corridor_shop(
        *back, *small, flows=flows, length=10, zones={"back": [box(0, 10, 10, 3)]}
    )
    document["carriers"].append({"name": "Crane", "path_width": 0})
    return document


def in_the_way_today():
    """Each bin stands in an approach, without touching the machine behind it."""
    behind = [at_the_front(f"M{i}", 3, 1, (1 + 4 * i, 11), move_cost=90) for i in range(3)]
    bins = [machine(f"Bin {i}", 1, 1, (2 + 4 * i, 8), move_cost=5) for i in range(2)]
    flows = [flow("In", record["name"]) for record in behind]
    return corridor_shop(*behind, *bins, flows=flows, length=14)


CASES = {
    **{f"rules-{seed}": (random_shop(seed), {"ants": 3 + seed % 4}) for seed in range(8)},
    "wide": (random_shop(8, width=70, height=9), {"ants": 5}),
    "wider": (random_shop(9, width=131, height=8, machines=4), {"ants": 3}),
    "tall": (random_shop(10, width=12, height=67, machines=4), {"ants": 3}),
    "whole-word": (random_shop(11, width=64, height=8, machines=4, whole=True), {"ants": 1}),
    "many-ants": (random_shop(12, machines=3), {"ants": 35}),
    "crowd": (crowd(), {"ants": 3}),
    "giants": (giants(), {"ants": 3}),
    "tight": (cut_up_floor(1, 8, 9, 7, fill=0.85), {"ants": 9}),
    "wide-range": (wide_range(), {"ants": 5}),
    "stuck": (stuck(), {"ants": 3}),
    **{f"paths-{seed}": (small_with_paths(seed), {"ants": 2}) for seed in range(4)},
    **{f"shapes-{seed}": (shaped_shop(seed), {"ants": 3}) for seed in range(3)},
    "paths-wide": (with_paths(random_shop(5, width=70, height=9, machines=3), 2), {"ants": 1}),
    "paths-tall": (with_paths(random_shop(6, width=12, height=40, machines=3), 5), {"ants": 1}),
    "paths-cramped": (cramped(), {"ants": 3}),
    "paths-many-sources": (many_sources(), {"ants": 1, "iterations": 1}),
    **{f"aisles-{seed}": (on_aisles(seed), {"ants": 2, "iterations": 2}) for seed in range(4)},
    "aisles-many-ends": (on_aisles(7, machines=28), {"ants": 1, "iterations": 1}),
    "aisles-in-the-way": (in_the_way_today(), {"ants": 2}),
    "aisles-set-back": (set_back(), {"ants": 3}),
    "no-heuristic": (random_shop(13), {"ants": 3, "heuristic_weight": 0}),
    "no-trail": (random_shop(14), {"ants": 3, "trail_weight": 0, "seed": 2**64 - 1}),
    "steep": (random_shop(15), {"ants": 3, "trail_weight": 100, "heuristic_weight": 100}),
}
LIVELY = {"greediness": 0.5, "evaporation": 0.6, "trail_weight": 1.3, "heuristic_weight": 4}


# The refining colony runs on those too, and on the shapes that have cheaper paths.
REFINING = {
    **CASES,
    "few-moves": (random_shop(16), {"ants": 3, "max_moves": 4}),
    "paths-few-moves": (cramped(), {"ants": 2, "max_moves": 3}),
    "no-moves": (crowd(), {"ants": 2, "max_moves": 0}),
    "grid": (full_floor(7, 5, [1] * 35), {"ants": 3, "steps": 300}),
    "grid-with-dock": (full_floor(4, 3, [1] * 11, dock=True), {"ants": 4, "steps": 300}),
    "row": (full_floor(105, 1, [1, 2, 3, 4, 5] * 7), {"ants": 3, "steps": 300}),
    "row-with-room": (full_floor(36, 1, [1, 2, 3, 4, 5] * 2), {"ants": 3}),
    "regions": (random_shop(17, machines=12, width=30), {"ants": 2, "regions": 4, "steps": 120}),
    "regions-crowd": (crowd(), {"ants": 2, "regions": 2}),
    "following": (random_shop(18, machines=8), {"ants": 3, "trail_weight": 30, "steps": 60}),
    "two-rows": (full_floor(30, 2, [1, 2, 3, 4, 5] * 3), {"ants": 2, "steps": 100}),
    "one-machine": (shop(5, 4, [machine("A", 2, 1)]), {"ants": 1}),
    # A limit on moves makes these begin from a packing, as a plan is never constructed.
    "plan-paths-cramped": (with_periods(cramped(), 2), {"ants": 2, "max_moves": 99}),
    "plan": (with_periods(random_shop(1), 3), {"ants": 3, "max_moves": 99, "steps": 80}),
    "plan-few-moves": (with_periods(random_shop(16), 9), {"ants": 2, "max_moves": 6, "steps": 80}),
    "plan-crowd": (with_periods(crowd(), 2), {"ants": 2, "max_moves": 3}),
    "plan-grid": (with_periods(full_floor(4, 3, [1] * 12), 4), {"ants": 3, "max_moves": 99}),
    **{
        f"plan-paths-{seed}": (plan_with_paths(seed), {"ants": 2, "max_moves": 99, "steps": 30})
        for seed in range(4)
    },
    **{
        f"plan-aisles-{seed}": (with_periods(on_aisles(seed), 3), {"ants": 2, "max_moves": 99})
        for seed in (1, 2)
    },
    "plan-aisles-set-back": (with_periods(set_back(), 2), {"ants": 2, "max_moves": 99}),
    "aisles-few-moves": (on_aisles(3), {"ants": 2, "max_moves": 3}),
    "aisles-regions": (set_back(), {"ants": 2, "regions": 2, "steps": 200}),
    "plan-stuck": (with_periods(stuck(), 2), {"ants": 2, "max_moves": 99}),
}
CLASSIC_NAMES = list(CASES)
CASES |= {f"sketch-{name}": (CASES[name][0], {"ants": 1}) for name in ("rules-1", "wide", "crowd")}
CASES |= {f"refine-{name}": case for name, case in REFINING.items()}


def run(engine, compiled, name):
    methods = {"refine": refining_history, "sketch": sketching_history}
    method = methods.get(name.partition("-")[0], history)
    return method(engine, compiled, **LIVELY | CASES[name][1])


@cache
def on_numpy(name):
    case = CASES[name][0]
    compiled = compile_document(case) if isinstance(case, dict) else compile_shop(case)
    return compiled, run(find_engine("numpy"), compiled, name)


def assert_agrees(engine, name):
    compiled, expected = on_numpy(name)
    assert_same_history(run(engine, compiled, name), expected)


def test_the_cases_hold_both_feasible_and_infeasible_ants():
    failed = [
        cost == INFEASIBLE
        for name in CLASSIC_NAMES
        for state in on_numpy(name)[1]
        for cost in state[0]
    ]
    assert 0 < sum(failed) < len(failed) / 4


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("instruction_set", INSTRUCTION_SETS)
def test_cpu(instruction_set, threads):
    engine = engine_or_skip("cpu", threads=threads, instruction_set=instruction_set)
    for name in CASES:
        assert_agrees(engine, name)


def test_cpu_with_portable_packs_as_wide_as_avx512():
    """Covers that width where the processor lacks it, and the code that ARM uses."""
    package = Path(cpu_fallback.__file__).parent
    kernels, native = package.parent / "gpu_aco" / "kernels", package / "native"
    flags = ["-Og", "-shared", "-pthread", "-DPACK_WIDTH=16", "-Wno-psabi", f"-I{kernels}"]
    flags.append(f'-DSOURCE_DIGEST="{signatures().digest}"')
    inputs = flags, cuda_source(), [path.read_text() for path in sorted(native.glob("*.*"))]
    path = cached_library(
        inputs, lambda folder: compile_cpp(folder, *flags, native / "binding.cpp", "-o", "out.so")
    )

    def start(tensors, coefficients):
        device = cpu_fallback.CpuDevice(Library(path, signatures()), 2, lambda: 2**30)
        assert device.pack == 16
        return KernelBackend(tensors, coefficients, device)

    for name in CASES:
        assert_agrees(Engine("cpu", "portable", lambda: 2**30, start), name)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("kind", ["emulator", GPU])
def test_cuda(kind, name):
    with backend_kind(kind, seed=list(CASES).index(name)) as engine:
        assert_agrees(engine, name)


@pytest.mark.parametrize(
    "name",
    [
        "rules-1",
        "wide",
        "tight",
        "refine-rules-1",
        "refine-grid",
        "refine-row",
        "refine-plan",
        "refine-regions",
        "sketch-wide",
        "paths-cramped",
        "refine-paths-1",
        "refine-aisles-1",
    ],
)
@pytest.mark.parametrize("limit", ["scratch_limit", "launch_packs"])
@pytest.mark.parametrize("kind", ["cpu", "emulator", GPU])
def test_global_memory_and_split_launches(kind, limit, name, monkeypatch):
    for device in (CudaDevice, cpu_fallback.CpuDevice):
        monkeypatch.setattr(device, limit, 200)
    with backend_kind(kind) as engine:
        assert_agrees(engine, name)


@pytest.mark.parametrize("name", ["rules-1", "tight", "stuck"])
def test_numpy_one_ant_at_a_time(name, monkeypatch):
    on_numpy(name)
    monkeypatch.setattr(cpu_fallback.NumpyBackend, "batch_entries", 1)
    assert_agrees(find_engine("numpy"), name)


@pytest.mark.parametrize("kind", ["cpu", GPU])
def test_a_long_run_with_worn_trails(kind):
    """Rows are passed over by their bounds, which is at its most delicate when trails differ."""
    compiled = compile_document(random_shop(20, machines=12, width=40, height=14))
    settings = {"ants": 8, "iterations": 40, "evaporation": 0.4}
    expected = history(find_engine("numpy"), compiled, **settings)
    with backend_kind(kind) as engine:
        assert_same_history(history(engine, compiled, **settings), expected)


def test_the_backends_agree_when_no_move_beats_the_start():
    compiled = compile_document(REFINING["no-moves"][0])
    options = {"iterations": 1, "steps": 1, "max_moves": 99, "ants": 1}
    for seed in range(5):
        engines = engine_or_skip("cpu"), find_engine("numpy")
        assert_same_history(*(refining_history(e, compiled, seed=seed, **options) for e in engines))

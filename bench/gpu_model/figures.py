"""From a sample of moves to the figures for the launch that `solve` would make."""

import json
import math
from typing import NamedTuple

import gpu_aco
from bench.gpu_model.mid_run import ANTS, Sample, sample_moves
from bench.gpu_model.profile import print_profile
from bench.gpu_model.simulated import AS_CUPY_COMPILES, SimulatedCupy
from bench.ptxsim.compiler import compile_cuda
from bench.tables import print_table
from gpu_aco._api.problem import data_of
from gpu_aco._backends.source import cuda_source
from gpu_aco._colony.annealing import Annealing
from gpu_aco._colony.recipes import default_seconds
from gpu_aco._colony.sizing import ants_for
from gpu_aco._run.settings import Settings
from gpu_aco._tensors.compiler import compile_problem
from gpu_aco._tensors.grid import refining_grid


class Figures(NamedTuple):
    microseconds_a_move: float  # of one layout, with the device full
    layouts_at_once: int
    ants: int
    waves: int


def model_gpu(problem: gpu_aco.Problem, steps: int, *, profile: bool, as_json: bool) -> None:
    build = compile_cuda(cuda_source(), AS_CUPY_COMPILES + (("-lineinfo",) if profile else ()))
    cupy = SimulatedCupy(build)
    data = data_of(problem)
    compiled = compile_problem(data, refining_grid(data))
    tensors = compiled.tensors
    moves = Annealing.suited_to(tensors, Settings(), warm_start=False).moves

    def model(ants: int) -> tuple[Sample, Figures]:
        sample = sample_moves(problem, compiled, cupy, steps, ants)
        return sample, _figures(sample, ants, build.registers[sample.report.kernel])

    # As `solve` does, but by the modelled speed: the fewest ants first, and then perhaps more.
    sample, figures = model(ants_for(0, tensors, moves, cupy.engine()))
    moves_each = default_seconds(tensors) * 1e6 / figures.microseconds_a_move
    ants = ants_for(moves_each, tensors, moves, cupy.engine())
    if ants != figures.ants:
        sample, figures = model(ants)
    report = sample.report
    registers = build.registers[report.kernel]

    print(f"{problem.name}: the PTX and the cpu agree after {sample.moves:,} moves at mid-run.\n")
    rows = {
        "Registers a thread": f"{registers}",
        "Warps a block": f"{report.block_warps}",
        "Shared bytes a block": f"{report.shared_bytes:,}",
        "PTX instructions a move": f"{report.instructions / sample.moves:,.0f}",
        "The same in all lanes": f"{report.uniform_share:.0%}",
        "Ants": f"{ants:,}",
        "Layouts at once, modelled": f"{figures.layouts_at_once:,}",
        "Waves, modelled": f"{figures.waves}",
        "µs a move, modelled": f"{figures.microseconds_a_move:.3g}",
        "µs a move on one CPU thread, measured": f"{1e6 * sample.cpu_seconds:.3g}",
    }
    print_table([report.kernel, f"A model of an {report.gpu.name}"], rows.items())
    if profile:
        print_profile(report)
    if as_json:
        print(json.dumps(figures._asdict()))


def _figures(sample: Sample, ants: int, registers: int) -> Figures:
    report = sample.report
    gpu = report.gpu
    warps_an_ant = report.launches[0].size // ANTS
    fitting = gpu.fitting_warps(report.block_warps, report.shared_bytes, registers)
    at_once = min(ants, gpu.sms * fitting // warps_an_ant)
    resident = math.ceil(at_once * warps_an_ant / gpu.sms)
    cycles = report.warp_cycles / warps_an_ant / sample.moves * report.slowdown(resident)
    return Figures(1e6 * cycles / gpu.hertz, at_once, ants, math.ceil(ants / at_once))

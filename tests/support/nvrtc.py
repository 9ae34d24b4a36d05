"""Compiling for real GPUs. NVRTC needs no driver."""

import os

import pytest

from bench.ptxsim.compiler import compile_cuda


def compile_or_skip(source, options=(), architecture="sm_89"):
    give_up = pytest.fail if os.environ.get("CI") else pytest.skip
    try:
        from cupy_backends.cuda.libs import nvrtc

        supported = nvrtc.getSupportedArchs()
    except (ImportError, RuntimeError) as error:
        give_up(f"needs NVRTC, from the nvrtc extra: {error}")
    if int(architecture.split("_")[1]) not in supported:
        give_up(f"this NVRTC does not know {architecture}")
    return compile_cuda(source, options, architecture)

"""The kernels' source: as NVRTC gets it, and what its signatures say."""

import hashlib
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from gpu_aco._backends.device import Field, Signatures

# A fused multiply-add rounds differently from NumPy, which would change the layouts.
OPTIONS = ("--std=c++17", "--fmad=false")
KERNEL_FOLDER = Path(__file__).parents[1] / "kernels"

_ENTRY = """
ENTRY({bounds}) {kernel}_{memory}({parameters}) {{
    {roles}
    int task = first + {task};
    if (task < end) {kernel}(task, {scratch}, {arguments});
}}
"""
_SCRATCH = {
    "shared": "shared_scratch + team_in_block() * scratch_bytes",
    "global": "workspace + (i64)team_in_launch() * scratch_bytes",
}


@cache
def cuda_source() -> str:
    """With every entry point."""
    entries = (_entry(kernel, memory) for kernel in signatures().kernels for memory in _SCRATCH)
    return probe_source() + "".join(entries)


def entry_source(kernel: str, memory: str) -> str:
    """With one, which alone is then compiled. It is one text, so CuPy's cache sees every change."""
    return probe_source() + _entry(kernel, memory)


@cache
def probe_source() -> str:
    """With no entry point but `probe`."""
    return _with_includes("entries.cu")


@cache
def kernel_code() -> str:
    """Without comments."""
    return re.sub(r"//.*", "", _with_includes("kernels.cuh"))


@cache
def signatures() -> Signatures:
    code = kernel_code()
    roles = re.findall(r"^ROLE (\w+) {(.*?)};", code, re.M | re.S)
    kernels = re.findall(r"^(?:CREW_)?KERNEL void (\w+)\((.*?)\)", code, re.M | re.S)
    return Signatures(
        roles={role: dict(_fields(body)) for role, body in roles},
        kernels={name: tuple(re.findall(r"(\w+)&", parameters)) for name, parameters in kernels},
        crew_kernels=frozenset(re.findall(r"^CREW_KERNEL void (\w+)", code, re.M)),
        digest=_digest(),
    )


def _with_includes(name: str) -> str:
    text = (KERNEL_FOLDER / name).read_text(encoding="utf-8")
    return re.sub(r'^#include "(.+)"$', lambda match: _with_includes(match[1]), text, flags=re.M)


def _fields(body: str) -> Iterator[tuple[str, Field]]:
    for element, scalar, names in re.findall(r"(?:Array<(\w+)>|(\w+)) ([\w, ]+);", body):
        for name in names.split(", "):
            yield name, Field(element or scalar, is_array=bool(element))


def _digest() -> str:
    """As in building/libraries.py."""
    files = KERNEL_FOLDER.rglob("*.cuh")
    digests = sorted(hashlib.sha256(path.read_bytes()).hexdigest() for path in files)
    return hashlib.sha256(";".join(digests).encode()).hexdigest()


def _entry(kernel: str, memory: str) -> str:
    """An entry point takes each field on its own, since CuPy cannot put an array in a struct."""
    roles = signatures().kernels[kernel]
    parameters = []
    declarations = []
    for role in roles:
        values = []
        for name, field in signatures().roles[role].items():
            parameter = f"{role}_{name}"
            parameters.append(f"{field.declared}{'*' if field.is_array else ''} {parameter}")
            values.append(f"{{{parameter}}}" if field.is_array else parameter)
        declarations.append(f"{role} the{role} = {{{', '.join(values)}}};")
    parameters += ["int first", "int end", "int scratch_bytes"]
    if memory == "global":
        parameters.append("u8* workspace")
    has_crews = kernel in signatures().crew_kernels
    return _ENTRY.format(
        bounds="MOST_CREW, 1" if has_crews else "BLOCK_TEAMS, 6",
        task="blockIdx.x" if has_crews else "team_in_launch()",
        kernel=kernel,
        memory=memory,
        parameters=", ".join(parameters),
        roles="\n    ".join(declarations),
        scratch=_SCRATCH[memory],
        arguments=", ".join(f"the{role}" for role in roles),
    )

"""The kernels as shared libraries: one for each instruction set."""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from building.compilers import Compiler

ROOT = Path(__file__).resolve().parents[1]
KERNELS = ROOT / "gpu_aco" / "kernels"
BINDING = ROOT / "cpu_fallback" / "native" / "binding.cpp"

_X86_SETS = {
    "avx2": "-mavx2 -mbmi -mbmi2",
    "avx512": "-mavx512f -mavx512dq -mavx512vl -mavx512bw -mbmi -mbmi2",
}


def build_libraries(compiler: Compiler, folder: Path) -> list[Path]:
    """On ARM the baseline is the only one, since every such processor has NEON."""
    sets = {"baseline": ""} | (_X86_SETS if compiler.is_x86 else {})
    common = [f"-I{KERNELS}", f'-DSOURCE_DIGEST="{_source_digest()}"']

    def build(name: str) -> Path:
        library = folder / f"kernels-{name}{compiler.suffix}"
        compiler.link(BINDING, library, [*common, *sets[name].split()])
        return library

    with ThreadPoolExecutor() as pool:
        return list(pool.map(build, sets))


def _source_digest() -> str:
    """As in gpu_aco/_backends/source.py, which cannot be imported before NumPy is installed."""
    contents = (path.read_bytes() for path in KERNELS.rglob("*.cuh"))
    digests = sorted(hashlib.sha256(content).hexdigest() for content in contents)
    return hashlib.sha256(";".join(digests).encode()).hexdigest()

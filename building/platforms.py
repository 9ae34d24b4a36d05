"""The platforms that Zig builds the kernels for."""

import platform
import sys
from typing import NamedTuple

ZIG = "ziglang>=0.15.1,<0.18"


class Platform(NamedTuple):
    triple: str  # as Zig names it, with the oldest system that the library is to run on
    tag: str  # of its wheel


PLATFORMS = {
    "linux-x86_64": Platform("x86_64-linux-gnu.2.17", "manylinux_2_17_x86_64"),
    "linux-arm64": Platform("aarch64-linux-gnu.2.17", "manylinux_2_17_aarch64"),
    "windows-x86_64": Platform("x86_64-windows-gnu", "win_amd64"),
    "windows-arm64": Platform("aarch64-windows-gnu", "win_arm64"),
    "macos-arm64": Platform("aarch64-macos.11.0", "macosx_11_0_arm64"),
    "macos-x86_64": Platform("x86_64-macos.11.0", "macosx_11_0_x86_64"),
}
USUAL = ("linux-x86_64", "linux-arm64", "windows-x86_64", "macos-arm64")


def own_platform() -> Platform | None:
    """That of this Python, which may be an emulated one."""
    system = {"linux": "linux", "win32": "windows", "darwin": "macos"}.get(sys.platform)
    machine = platform.machine().lower()
    if system == "windows":  # there, `machine` is the hardware's
        machine = "arm64" if "ARM64" in sys.version else "x86_64"
    is_glibc = system != "linux" or platform.libc_ver()[0] == "glibc"
    if not is_glibc or sys.maxsize < 2**32:
        return None
    return PLATFORMS.get(f"{system}-{machine.replace('aarch64', 'arm64')}")

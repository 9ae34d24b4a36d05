"""Wheels for other platforms, from any one: python -m building.wheels [PLATFORM ...]"""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from building.libraries import ROOT
from building.platforms import PLATFORMS, USUAL


def build_wheel(platform: str, folder: Path) -> Path:
    """Needs the extra `wheels`."""
    print(f"Building for {platform}. The first time, that takes a few minutes.", flush=True)
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", str(folder)]
    subprocess.run(command, cwd=ROOT, env=os.environ | {"GPU_ACO_KERNELS": platform}, check=True)
    return max(folder.glob(f"*-{PLATFORMS[platform].tag}.whl"), key=os.path.getmtime)


def main() -> None:
    parser = argparse.ArgumentParser(prog="run.py wheels")
    parser.add_argument("platforms", nargs="*", metavar="PLATFORM", help=", ".join(PLATFORMS))
    parser.add_argument("--out", type=Path, default=ROOT / "dist", help="default: dist")
    options = parser.parse_args()
    if unknown := set(options.platforms) - PLATFORMS.keys():
        parser.error(f"{min(unknown)} is none of {', '.join(PLATFORMS)}")
    for platform in options.platforms or USUAL:
        try:
            build_wheel(platform, options.out.resolve())
        except subprocess.CalledProcessError:
            sys.exit(f"The wheel for {platform} failed; the cause is above.")


if __name__ == "__main__":
    main()

"""Whether a GPU runs kernels. For the first that it sees: python -m gpu_aco._sweep.gpu_check"""

import sys

from gpu_aco._errors import BackendError
from gpu_aco._run.engines import find_engine

UNUSABLE = 3  # the exit status, also of a worker whose GPU is


def gpu_fault(device: int | None = None) -> str:
    """Nothing, if it has none."""
    try:
        find_engine("cuda", device=device)
    except BackendError as error:
        return str(error)
    return ""


if __name__ == "__main__":
    fault = gpu_fault()
    sys.stdout.buffer.write(fault.encode())
    sys.exit(UNUSABLE if fault else 0)

"""A worker of the local cluster: python -m gpu_aco._sweep.worker ADDRESS FOLDER KIND."""

import asyncio
import logging
import os
import sys
import threading
from typing import BinaryIO

import dask.config
from distributed import Worker

from gpu_aco._files.pipes import take_standard_input
from gpu_aco._sweep.environments import GPU
from gpu_aco._sweep.gpu_check import UNUSABLE, gpu_fault

LOCAL_CONFIG = {
    # These logs would grow with the trials.
    "distributed.admin.low-level-log-length": 0,
    "distributed.diagnostics.computations.max-history": 0,
    # Nobody watches this cluster, and its monitors would wake a hundred times a second.
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "500ms",
    "distributed.admin.system-monitor.interval": "5s",
}


async def _serve(scheduler: str, folder: str, kind: str) -> None:
    local = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    limits = {"nthreads": 1, "memory_limit": 0, "resources": {kind: 1}}
    worker = Worker(scheduler, local_directory=folder, **limits, **local)
    async with worker:
        await worker.finished()


def _end_with_parent(pipe: BinaryIO) -> None:
    """The sweep holds the other end of the pipe, so even its being killed closes that."""
    pipe.read()
    os._exit(0)


if __name__ == "__main__":
    logging.disable(logging.CRITICAL)
    dask.config.set(LOCAL_CONFIG)
    threading.Thread(target=_end_with_parent, args=[take_standard_input()], daemon=True).start()
    if sys.argv[-1] == GPU and gpu_fault():
        os._exit(UNUSABLE)
    asyncio.run(_serve(*sys.argv[1:]))
    os._exit(0)

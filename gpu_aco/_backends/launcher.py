"""Cutting a kernel's tasks into launches that are short, and whose scratch fits the device."""

from typing import Any, NamedTuple

import numpy as np

from gpu_aco._backends.device import Device
from gpu_aco._backends.interface import Stop


class Job(NamedTuple):
    kernel: str
    tasks: int
    packs: int  # about how many one task works through; or one step, where it has steps
    scratch_bytes: int


class Launcher:
    def __init__(self, device: Device) -> None:
        self._device = device
        self._workspace: Any = None  # slow scratch
        self._workspace_bytes = 0
        self._workspace_tasks: dict[tuple[int, int], int] = {}  # by tasks, and scratch for each

    def run(self, job: Job) -> None:
        chunk, workspace = self._prepare(job, job.packs, keeps_scratch=False)
        for first in range(0, job.tasks, chunk):
            tasks = range(first, min(first + chunk, job.tasks))
            self._device.launch(job.kernel, tasks, job.scratch_bytes, workspace)

    def run_task(self, job: Job, task: int) -> None:
        _, workspace = self._prepare(job, job.packs, keeps_scratch=False)
        self._device.launch(job.kernel, range(task, task + 1), job.scratch_bytes, workspace)

    def run_steps(
        self, job: Job, iteration: int, steps: int, stop: Stop, *, state_in_scratch: bool = False
    ) -> bool:
        """Take every task through its steps. False if `stop` cut that short."""
        device = self._device
        stride = min(steps, max(1, device.launch_packs // job.packs))
        keeps_scratch = state_in_scratch and stride < steps
        chunk, workspace = self._prepare(job, stride * job.packs, keeps_scratch=keeps_scratch)
        for first in range(0, job.tasks, chunk):
            tasks = range(first, min(first + chunk, job.tasks))
            for step in range(0, steps, stride):
                if first or step:
                    device.wait()
                    if stop():
                        return False
                end = min(step + stride, steps)
                device.bind("Steps", {"iteration": iteration, "first": step, "end": end})
                device.launch(job.kernel, tasks, job.scratch_bytes, workspace)
        return True

    def close(self) -> None:
        self._workspace = None

    def _prepare(self, job: Job, task_packs: int, *, keeps_scratch: bool) -> tuple[int, Any]:
        """How many tasks one launch may take, and their workspace if fast memory will not do."""
        device = self._device
        chunk = min(job.tasks, device.teams * max(1, device.launch_packs // max(1, task_packs)))
        if job.scratch_bytes <= device.scratch_limit and not keeps_scratch:
            return chunk, None
        size = job.tasks, job.scratch_bytes
        if size not in self._workspace_tasks:
            self._workspace_tasks[size] = self._make_room(job)
        return min(chunk, self._workspace_tasks[size]), self._workspace

    def _make_room(self, job: Job) -> int:
        """For a few rounds of teams, or for as many tasks as fit in half the free memory."""
        fitting = max(1, self._device.free_bytes() // (2 * job.scratch_bytes))
        tasks = min(job.tasks, 4 * self._device.teams, fitting)
        if tasks * job.scratch_bytes > self._workspace_bytes:
            self._workspace_bytes = tasks * job.scratch_bytes
            self._workspace = self._device.allocate(self._workspace_bytes, np.dtype(np.uint8))
        return tasks

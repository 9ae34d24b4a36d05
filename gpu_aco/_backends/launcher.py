"""Cutting a kernel's tasks into launches that are short, and whose scratch fits the device."""

from typing import Any, NamedTuple

import numpy as np

from gpu_aco._backends.device import WORKSPACE_BYTES, Device
from gpu_aco._backends.interface import Stop


class Job(NamedTuple):
    kernel: str
    tasks: int
    packs: int  # about how many one task works through; or one step, where it has steps
    scratch_bytes: int
    evaluation_packs: int = 0  # that any step may add, and that each launch begins with


class _Cut(NamedTuple):
    """How a job is launched."""

    tasks: int  # that one launch may take
    crew: int
    workspace: Any  # if fast memory will not do


class Launcher:
    def __init__(self, device: Device) -> None:
        self._device = device
        self._workspace: Any = None  # slow scratch
        self._workspace_bytes = 0
        self._workspace_tasks: dict[tuple[int, int], int] = {}  # by tasks, and scratch for each

    def run(self, job: Job) -> None:
        cut = self._cut(job, job.packs, keeps_scratch=False)
        for first in range(0, job.tasks, cut.tasks):
            self._launch(job, cut, range(first, min(first + cut.tasks, job.tasks)))

    def run_task(self, job: Job, task: int) -> None:
        self._launch(job, self._cut(job, job.packs, keeps_scratch=False), range(task, task + 1))

    def run_steps(
        self, job: Job, iteration: int, steps: int, stop: Stop, *, state_in_scratch: bool = False
    ) -> bool:
        """Take every task through its steps. False if `stop` cut that short."""
        device = self._device
        stride = min(steps, max(1, device.launch_packs // job.packs))
        if job.evaluation_packs and device.watchdog_packs:
            stride = min(stride, max(1, device.watchdog_packs // job.evaluation_packs - 1))
        keeps_scratch = state_in_scratch and stride < steps
        cut = self._cut(job, stride * job.packs, keeps_scratch=keeps_scratch)
        for first in range(0, job.tasks, cut.tasks):
            tasks = range(first, min(first + cut.tasks, job.tasks))
            for step in range(0, steps, stride):
                if first or step:
                    device.wait()
                    if stop():
                        return False
                end = min(step + stride, steps)
                device.bind("Steps", {"iteration": iteration, "first": step, "end": end})
                self._launch(job, cut, tasks)
        return True

    def close(self) -> None:
        self._workspace = None

    def _launch(self, job: Job, cut: _Cut, tasks: range) -> None:
        self._device.launch(job.kernel, tasks, job.scratch_bytes, cut.workspace, cut.crew)

    def _cut(self, job: Job, task_packs: int, *, keeps_scratch: bool) -> _Cut:
        device = self._device
        is_fast = job.scratch_bytes <= device.scratch_limit and not keeps_scratch
        crew, at_once = device.staffing(job.kernel, job.tasks, job.scratch_bytes, is_fast=is_fast)
        tasks = min(job.tasks, at_once * max(1, device.launch_packs // max(1, task_packs)))
        if is_fast:
            return _Cut(tasks, crew, None)
        task_bytes = crew * job.scratch_bytes
        size = min(job.tasks, 4 * at_once, max(at_once, WORKSPACE_BYTES // task_bytes)), task_bytes
        if size not in self._workspace_tasks:
            self._workspace_tasks[size] = self._make_room(*size)
        return _Cut(min(tasks, self._workspace_tasks[size]), crew, self._workspace)

    def _make_room(self, wanted: int, task_bytes: int) -> int:
        """For some tasks, or for as many as fit in half the free memory."""
        tasks = min(wanted, max(1, self._device.free_bytes() // (2 * task_bytes)))
        if tasks * task_bytes > self._workspace_bytes:
            self._workspace_bytes = tasks * task_bytes
            self._workspace = self._device.allocate(self._workspace_bytes, np.dtype(np.uint8))
        return tasks

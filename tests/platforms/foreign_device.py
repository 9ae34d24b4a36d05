"""A CPU device whose library runs in another process, under an emulator. See driver.cpp."""

import struct
import sys
from typing import NamedTuple

import numpy as np

from cpu_fallback.compiled import CpuDevice, role_struct
from gpu_aco._backends.device import Staffing
from gpu_aco._backends.host import host_free_bytes
from gpu_aco._backends.interface import Engine
from gpu_aco._backends.kernel_backend import KernelBackend
from gpu_aco._backends.source import signatures

ALLOCATE, WRITE, READ, CALL = range(4)


class Driver:
    def __init__(self, process):
        self._process = process

    def order(self, verb, address, size, payload=b"", answer=0):
        self._process.stdin.write(struct.pack("<3Q", verb, address, size) + payload)
        self._process.stdin.flush()
        reply = self._process.stdout.read(answer)
        assert len(reply) == answer, f"the driver ended with status {self._process.wait()}"
        return reply

    def allocate(self, size):
        return int.from_bytes(self.order(ALLOCATE, 0, size, answer=8), "little")

    def write(self, address, content):
        self.order(WRITE, address, len(content), content)

    def call(self, name, argument=0):
        return int.from_bytes(self.order(CALL, argument, len(name), name.encode(), 8), "little")


class Array(NamedTuple):
    address: int
    dtype: np.dtype


class ForeignDevice:
    scratch_limit = sys.maxsize
    launch_packs = CpuDevice.launch_packs
    units = 2
    free_bytes = staticmethod(host_free_bytes)

    def __init__(self, driver):
        self._driver = driver
        self.pack = driver.call("pack_width") & 0xFFFF
        self._pool = driver.call("open_pool", self.units)
        self._roles = {role: role_struct(fields) for role, fields in signatures().roles.items()}
        self._places = {
            role: driver.allocate(record.nbytes) for role, record in self._roles.items()
        }
        self._launch = driver.allocate(64)
        self._role_list = driver.allocate(8 * len(self._roles))
        self._scratches = {}

    def allocate(self, count, dtype, fill=0):
        array = Array(self._driver.allocate(count * dtype.itemsize), dtype)
        if fill:
            self.write(array, np.full(count, fill, dtype))
        return array

    def write(self, array, values, first=0):
        address = array.address + first * array.dtype.itemsize
        self._driver.write(address, values.astype(array.dtype).tobytes())

    def read(self, array, first, end):
        size = (end - first) * array.dtype.itemsize
        address = array.address + first * array.dtype.itemsize
        return np.frombuffer(
            self._driver.order(READ, address, size, answer=size), array.dtype
        ).copy()

    def bind(self, role, fields):
        for name, value in fields.items():
            self._roles[role][name] = value.address if isinstance(value, Array) else value
        self._driver.write(self._places[role], self._roles[role].tobytes())

    def staffing(self, kernel, tasks, scratch_bytes, *, is_fast):
        return Staffing(crew=1, at_once=self.units)

    def launch(self, kernel, tasks, scratch_bytes, workspace=None, crew=1):
        driver = self._driver
        if scratch_bytes not in self._scratches:
            self._scratches[scratch_bytes] = driver.allocate(self.units * scratch_bytes)
        scratch = self._scratches[scratch_bytes] if workspace is None else workspace.address
        places = [self._places[role] for role in signatures().kernels[kernel]]
        driver.write(self._role_list, struct.pack(f"<{len(places)}Q", *places))
        fields = (self._pool, self._role_list, scratch, scratch_bytes, tasks.start, tasks.stop)
        driver.write(self._launch, struct.pack("<4Q3i", *fields, workspace is not None))
        driver.call(f"launch_{kernel}", self._launch)

    def wait(self):
        """A launch has finished when it returns."""

    def close(self):
        if self._pool:
            self._driver.call("close_pool", self._pool)
        self._pool = None


def foreign_engine(process):
    driver = Driver(process)

    def open_backend(tensors, coefficients):
        return KernelBackend(tensors, coefficients, ForeignDevice(driver))

    return Engine("cpu", "foreign", host_free_bytes, open_backend)

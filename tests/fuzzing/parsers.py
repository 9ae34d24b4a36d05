"""Our own parsers, each as a function of bytes. Any input gives a problem or an InputError."""

import json
from contextlib import suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np

import gpu_aco
from gpu_aco._formats.checkpoints import read_checkpoint, write_checkpoint
from gpu_aco._run import checkpoint
from tests.formats.tables import test_doubts, test_flows, test_machines, test_plain_readings
from tests.support.problems import small_shop, with_periods
from tests.support.tables import LIST, MACHINES, load

ODD_VALUES = (
    None,
    True,
    -1,
    0,
    1,
    7,
    2**70,
    0.5,
    1e308,
    "",
    "refine",
    [],
    [[]],
    [1, 2],
    {},
    {"a": 1},
)


def machines(folder, content):
    load(folder, content, LIST[:1])


def flows(folder, content):
    load(folder, flows=content)


def numbers(folder, content):
    text = content.decode(errors="replace")
    with suppress(gpu_aco.InputError):
        load(folder, floor=text)
    load(folder, [["Name", "W", "H", "X", "Y", "Area"], ["A", text, 1, text, 0, text]], LIST[:1])


def routes(folder, content):
    load(folder, MACHINES, [["Qty", "Route"], [1, content.decode(errors="replace")]])


def instances(folder, content):
    (folder / "instance.dat").write_bytes(content)
    gpu_aco.load(folder / "instance.dat")


def checkpoints(folder, content):
    """Blind damage never passes the archive's checksums, so each four bytes change one value."""
    problem, stored = _checkpoint(content[0] % 3 if content else 0)
    arrays = {name: value.copy() for name, value in stored.items() if isinstance(value, np.ndarray)}
    state = json.loads(json.dumps({name: stored[name] for name in stored if name not in arrays}))
    for key, place, value, way in zip(*[iter(content[1:17])] * 4, strict=False):
        if key % 3 == 0:
            name = sorted(arrays)[key % len(arrays)]
            arrays[name] = _changed_array(arrays[name], place, value, way)
        else:
            owner, index = _slots(state)[(256 * key + place) % len(_slots(state))]
            owner[index] = json.loads(json.dumps(ODD_VALUES[value % len(ODD_VALUES)]))
    write_checkpoint(folder / "run.npz", state | arrays)

    def stop(progress):
        raise _Resumed

    with suppress(_Resumed, gpu_aco.InfeasibleError):
        gpu_aco.solve(problem, checkpoint=folder / "run.npz", threads=1, progress=stop)


class _Resumed(Exception):
    """The budget in a changed checkpoint may be endless."""


def _changed_array(array, place, value, way):
    if way % 4 or not array.size:
        flat = array.reshape(-1)
        flat[place % max(1, flat.size) :][:1] = (value - 128) * 2 ** (way % 23)
        return array
    return (array[1:], array.astype(float), array.reshape(-1), array[..., :1])[value % 4]


def _slots(value):
    """Every place in some JSON: what holds it, and under which key."""
    keys = value if isinstance(value, dict) else range(len(value) if type(value) is list else 0)
    return [slot for key in keys for slot in ((value, key), *_slots(value[key]))]


@cache
def _checkpoint(kind):
    """One from the middle of a search: refining, classic, or over periods."""
    problem = gpu_aco.Problem.from_dict(
        with_periods(small_shop(), 2) if kind == 2 else small_shop()
    )
    settings = {"method": "classic" if kind == 1 else "refine", "ants": 2, "iterations": 40}

    def stop(progress):
        if progress.iterations > 2:
            raise _Resumed

    always = patch.multiple(checkpoint, _COPY_SECONDS=0, _PATIENCE=0)
    with always, TemporaryDirectory() as folder:
        path = Path(folder, "run.npz")
        with suppress(_Resumed):
            gpu_aco.solve(problem, checkpoint=path, threads=1, progress=stop, **settings)
        return problem, read_checkpoint(path)


def _encoded(*collections):
    texts = (text for texts in collections for text in texts if isinstance(text, str))
    return [text.encode() for text in texts]


PARSERS = {  # each with inputs to begin from
    machines: _encoded(
        test_machines.SPELLINGS.values(),
        test_plain_readings.MACHINE_TABLES.values(),
        (case[0] for case in test_doubts.DOUBTS.values()),
    ),
    flows: _encoded(
        test_flows.SHAPES.values(),
        test_plain_readings.FLOW_TABLES.values(),
        (case[1] for case in test_doubts.DOUBTS.values()),
    ),
    numbers: _encoded(["1.200,5 mm", "12'-6 1/2\"", "$1,5e3", "40 x 25 m", "1 200,- €", "9 m2"]),
    routes: _encoded(["Shear -> Press 2/Öl-Bad > Crating", "Shear-Öl-Bad, Press 2 or Crating"]),
    instances: _encoded(
        ["3 9\n0 1 2 1 0 1 2 1 0\n0 5 2 5 0 4 2 4 0", "2\n1,2\n0 3\n3 0\nopt: 4.5"]
    ),
    checkpoints: [bytes([kind, 1, 2, 3, 4]) for kind in range(3)],
}


def feed(parser, folder, content):
    with suppress(gpu_aco.InputError):
        parser(folder, content)

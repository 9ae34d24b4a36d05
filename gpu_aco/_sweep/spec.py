"""The sweep file, checked in full, and the trials that it asks for."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from gpu_aco import _limits
from gpu_aco._colony.parameters import unused_notice
from gpu_aco._errors import InputError
from gpu_aco._files.documents import read_document
from gpu_aco._files.values import Value, check_format
from gpu_aco._formats.fingerprints import content_key, digest
from gpu_aco._formats.problems import read_problem
from gpu_aco._formats.tables.assembly import Tables
from gpu_aco._model.problem import ProblemData
from gpu_aco._notices import log
from gpu_aco._run.settings import OPTIONS, Settings
from gpu_aco._sweep.sampling import checked, read_samples
from gpu_aco._text import counted

FORMAT = 1

_SETTINGS = list(OPTIONS)


class Trial(NamedTuple):
    key: str  # from the problem's content, every setting, and the seed
    problem: str  # its label
    seed: int
    variant: int  # which of the spec's


@dataclass(frozen=True)
class Spec:
    name: str
    problems: Mapping[str, ProblemData]  # by label
    seeds: Sequence[int]
    fixed: Mapping[str, Any]
    variants: Sequence[Mapping[str, Any]]  # the swept settings, in every combination

    @property
    def count(self) -> int:
        return len(self.problems) * len(self.variants) * len(self.seeds)

    def settings(self, variant: int) -> dict[str, Any]:
        return {**self.fixed, **self.variants[variant]}

    def trial_settings(self, trial: Trial) -> dict[str, Any]:
        return {**self.settings(trial.variant), "seed": trial.seed}

    def trials(self) -> Iterator[Trial]:
        """Seed by seed, so that a sweep that is cut short still compares like with like."""
        contents = {label: content_key(problem) for label, problem in self.problems.items()}
        for seed, variant in product(self.seeds, range(len(self.variants))):
            settings = asdict(Settings.read({**self.settings(variant), "seed": seed}))
            stated = {name: value for name, value in settings.items() if value is not None}
            for label, content in contents.items():
                yield Trial(digest((content, stated)), label, seed, variant)

    def __str__(self) -> str:
        factors = ((self.problems, "problem"), (self.variants, "setting"), (self.seeds, "seed"))
        text = " x ".join(counted(len(items), noun) for items, noun in factors)
        return f"{counted(self.count, 'trial')}: {text}."


def read_spec(path: Path) -> Spec:
    document = Value(read_document(path, toml=True), str(path))
    check_format(document, FORMAT)
    keys = document.table(("problems",), ("format", "seeds", "grid", "random", *_SETTINGS))
    fixed = {name: checked(name, keys[name]) for name in _SETTINGS if name in keys}
    listed = keys["grid"].table((), _SETTINGS) if "grid" in keys else {}
    grid = {name: _distinct(name, values) for name, values in listed.items()}
    samples = read_samples(keys["random"], _SETTINGS) if "random" in keys else [{}]
    stated = Counter([*fixed, *grid, *samples[0]])
    if "seeds" in keys:
        stated["seed"] += 1
    for name, times in stated.items():
        if times > 1:
            document.fail(f"{name} is set in two places. Keep one.")
    seeds = _seeds(keys["seeds"]) if "seeds" in keys else grid.pop("seed", [fixed.pop("seed", 0)])

    files = list(keys["problems"].items())
    count = len(files) * len(seeds) * len(samples) * math.prod(map(len, grid.values()))
    if not files:
        keys["problems"].fail("must list at least one file.")
    if count > _limits.TRIALS:
        document.fail(
            f"this asks for {count:,} trials, and the limit is {_limits.TRIALS:,}. "
            "Use fewer values, or [random] in place of a large grid."
        )
    variants = [
        dict(zip(grid, values, strict=True)) | sample
        for values in product(*grid.values())
        for sample in samples
    ]
    for variant in variants:
        try:
            if Settings.read(fixed | variant).device:
                raise InputError("Each worker has one GPU. Pick them with CUDA_VISIBLE_DEVICES.")
        except InputError as error:
            which = ", ".join(f"{name} = {value}" for name, value in variant.items())
            document.fail(f"with {which}: {error}" if which else str(error))
    _warn_of_unused(fixed, variants, path)
    return Spec(path.stem, _problems(files, path.parent), seeds, fixed, variants)


def _warn_of_unused(
    fixed: Mapping[str, Any], variants: Sequence[Mapping[str, Any]], path: Path
) -> None:
    """A sweep over such a setting would rank noise."""
    for method in dict.fromkeys(Settings.read({**fixed, **variant}).method for variant in variants):
        if unused := Settings(method=method).unused([*fixed, *variants[0]]):
            log.warning(f"{path}: {unused_notice(unused, method)}")


def _distinct(name: str, values: Value) -> list[Any]:
    found = list(dict.fromkeys(checked(name, item) for item in values.items(_limits.TRIALS)))
    if not found:
        values.fail("must list at least one value.")
    return found


def _seeds(value: Value) -> Sequence[int]:
    if isinstance(value.raw, list):
        return _distinct("seed", value)
    if not value.number(positive=True).is_integer() or value.raw > _limits.TRIALS:
        value.fail(f"must be a list, or a count from 1 to {_limits.TRIALS:,}.")
    return range(int(value.raw))


def _problems(files: Sequence[Value], folder: Path) -> dict[str, ProblemData]:
    """Labelled by name, or by file where two have one name."""
    loaded = []
    seen: dict[str, Value] = {}
    for file in files:
        try:
            loaded.append(read_problem(Tables(folder / file.name())))
        except InputError as error:
            file.fail(str(error).removeprefix(f"{file.source}: {file.place}: "))
        first = seen.setdefault(content_key(loaded[-1]), file)
        if first is not file:
            file.fail(f"is the same problem as {first.place}.")
    names = Counter(problem.name for problem in loaded)
    return {
        problem.name if names[problem.name] == 1 else file.raw: problem
        for problem, file in zip(loaded, files, strict=True)
    }

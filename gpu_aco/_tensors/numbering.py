"""How the tensors number machines: the movable ones first."""

from dataclasses import dataclass

from gpu_aco._model.problem import ProblemData


@dataclass(frozen=True)
class Numbering:
    indices: list[int]  # [number]: the machine's index in the problem
    numbers: dict[int, int]  # by index
    movable: int

    @classmethod
    def of(cls, problem: ProblemData) -> "Numbering":
        machines = problem.machines
        indices = sorted(range(len(machines)), key=lambda index: machines[index].fixed)
        numbers = {index: number for number, index in enumerate(indices)}
        return cls(indices, numbers, len(problem.movable))

    @property
    def count(self) -> int:
        return len(self.indices)

"""Other solvers to compare with. They need the `bench` extra.

Each has `suits(problem)`, and `run(problem, seconds, cores, seed)`, which gives an Outcome.
"""

from gpu_aco._model.parts import Pose

Trace = list[tuple[float, float]]  # seconds, and the best cost by then
Outcome = tuple[list[Pose | None] | None, Trace]  # the best layout, if any, and the way there

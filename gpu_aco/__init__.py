"""Find where a factory's machines should stand, so that handling plus moving costs least.

    problem = gpu_aco.load("shop.toml")
    result = gpu_aco.solve(problem, time_limit=10)
    print(result)

What `__all__` lists is public and stays working. Everything else may change.
"""

from gpu_aco._errors import BackendError, InfeasibleError, InputError
from gpu_aco._evaluate import evaluate
from gpu_aco._files.problems import load
from gpu_aco._files.results import load_result
from gpu_aco._model.problem import Problem
from gpu_aco._model.result import Result
from gpu_aco._search.solver import solve
from gpu_aco._sweep.sweeping import sweep

__version__ = "0.1.0"

__all__ = [
    "BackendError",
    "InfeasibleError",
    "InputError",
    "Problem",
    "Result",
    "evaluate",
    "load",
    "load_result",
    "solve",
    "sweep",
]

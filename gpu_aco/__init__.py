"""Find where a factory's machines should stand, so that handling plus moving costs least.

    problem = gpu_aco.load("shop.toml")
    result = gpu_aco.solve(problem, time_limit=10)
    print(result)

What `__all__` lists is public and stays working. Everything else may change.
"""

from gpu_aco._api.drawings import import_drawing, survey_drawing
from gpu_aco._api.problem import Problem, load
from gpu_aco._api.result import Result, evaluate, load_result
from gpu_aco._api.solving import solve
from gpu_aco._errors import BackendError, InfeasibleError, InputError
from gpu_aco._sweep.sweeping import sweep
from gpu_aco._version import __version__ as __version__

__all__ = [
    "BackendError",
    "InfeasibleError",
    "InputError",
    "Problem",
    "Result",
    "evaluate",
    "import_drawing",
    "load",
    "load_result",
    "solve",
    "survey_drawing",
    "sweep",
]

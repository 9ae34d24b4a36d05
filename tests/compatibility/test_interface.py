"""A program or a script that was written for a release still runs."""

import dataclasses
import inspect
import json
import operator
import pickle
import re

import numpy as np
import pytest

import gpu_aco
from gpu_aco._cli.main import main
from tests.compatibility import FIRST, RELEASES

INTERFACES = {
    release.name: json.loads((release / "interface.json").read_text()) for release in RELEASES
}


def released(part):
    return [
        pytest.param(name, offered, id=f"{release}-{name}")
        for release, interface in INTERFACES.items()
        for name, offered in interface[part].items()
    ]


def test_every_name_is_still_public():
    assert all(set(interface["names"]) <= set(gpu_aco.__all__) for interface in INTERFACES.values())
    assert issubclass(gpu_aco.InputError, ValueError)
    assert issubclass(gpu_aco.BackendError, RuntimeError)
    assert gpu_aco.InfeasibleError("No room.", ["Saw"]).machines == ("Saw",)


@pytest.mark.parametrize(("name", "signature"), released("signatures"))
def test_a_signature_has_only_gained_optional_parameters(name, signature):
    parameters = inspect.signature(operator.attrgetter(name)(gpu_aco)).parameters
    for position, (keyword, kind, default) in enumerate(signature):
        parameter = parameters[keyword]
        assert parameter.kind.name.lower() == kind
        assert default is None or repr(parameter.default) == default
        assert kind != "positional_or_keyword" or list(parameters).index(keyword) == position
    added = parameters.keys() - {keyword for keyword, _, _ in signature}
    assert all(parameters[keyword].default is not inspect.Parameter.empty for keyword in added)


@pytest.mark.parametrize(("command", "flags"), released("flags"))
def test_a_command_has_kept_its_flags(command, flags, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    offered = re.findall(r"(?<![\w-])--?[a-z][\w-]*", capsys.readouterr().out)
    assert set(flags) <= set(offered)


def test_a_problem_has_kept_its_attributes():
    problem = gpu_aco.Problem((6, 4), np.array([[2, 1], [2, 2]]), np.array([[0, 5], [0, 0]]))
    assert (problem.name, problem.unit, problem.source) == ("problem", None, "")
    assert (problem.floor.width, problem.floor.blocked, problem.floor.cell) == (6, (), None)
    assert [machine.name for machine in problem.machines] == ["M1", "M2"]
    ((sender, receiver, amount, weight),) = problem.flows
    assert (sender, receiver, amount, weight) == (0, 1, 5, 1)
    assert (problem.today, problem.periods, problem.separations) == ([None, None], (), ())
    assert problem.flows_by_period == [problem.flows]
    assert isinstance(problem.during(range(1)), gpu_aco.Problem)
    assert str(problem.error(0, "is odd.")) == "machines[0] ('M1'): is odd."
    problem.name = "Renamed"
    assert gpu_aco.Problem.from_dict(problem.to_dict()).name == "Renamed"


def test_a_result_has_kept_its_attributes_and_every_setting_is_taken():
    settings = {"seed": 1, "iterations": 2, "method": "refine", "backend": "numpy", "threads": 1}
    settings |= {"time_limit": None, "device": None, "max_moves": 9, "ants": 2, "deposit": 5}
    settings |= {"evaporation": 0.1, "trail_weight": 1, "heuristic_weight": 2, "greediness": 1}
    settings |= {"elite_weight": 1, "trail_max": 2}
    problem, seen = gpu_aco.load(FIRST / "shop.json"), []
    result = gpu_aco.solve(problem, progress=seen.append, **settings)

    assert isinstance(result, gpu_aco.Result)
    assert result.problem is problem
    assert seen[-1]._fields[:4] == ("iterations", "seconds", "fraction", "cost")
    assert result.cost.total == result.cost.handling + result.cost.moving
    assert (result.faults, len(result.warnings), result.policies) == ((), 1, {})
    assert (result.layouts[0].period, result.run.seed, result.run.interrupted) == (None, 1, False)
    assert vars(result.layouts[0].machines[0]).keys() >= {"name", "x", "y", "rotation", "moved"}
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    assert dataclasses.replace(result, run=None).to_dict() == result.to_dict() | {"run": None}
    assert "New layout" in str(gpu_aco.Result(problem, result.cost, result.layouts))

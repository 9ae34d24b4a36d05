"""Taking the pointless moves out of a finished plan."""

from collections.abc import Sequence

from gpu_aco._model.cost import flow_cost, plan_cost
from gpu_aco._model.geometry import differ
from gpu_aco._model.parts import Flow, Plan, Pose
from gpu_aco._model.problem import Problem
from gpu_aco._model.rules import Scene


def is_legal_today(problem: Problem) -> bool:
    """Whether today's layout is complete and breaks no rule that can be mended."""
    return all(problem.today) and all(f.excused for f in Scene(problem, problem.today).faults())


def tidy(problem: Problem, plan: Plan, *rivals: Plan) -> Plan:
    """Leave out each move that saves nothing, and never do worse than today or than a rival.

    To the colony a move that costs nothing is as good as none; to a planner it is not. This
    works in true costs, so it also undoes anything that rounding made look like a saving.
    """
    scenes = [Scene(problem, poses) for poses in plan]
    flows: list[list[list[Flow]]] = [[[] for _ in problem.machines] for _ in plan]
    for own, period in zip(flows, problem.flows_by_period, strict=True):
        for flow in period:
            own[flow.sender].append(flow)
            own[flow.receiver].append(flow)
    moves = [(t, index) for t in range(len(plan)) for index in range(len(problem.machines))]
    while sum(_drop_move(problem, scenes, flows, *move) for move in moves):
        pass
    today = [[problem.today] * len(plan)] * is_legal_today(problem)
    options = (*today, [scene.poses for scene in scenes], *rivals)
    return min(options, key=lambda option: plan_cost(problem, option).total)


def _drop_move(
    problem: Problem, scenes: Sequence[Scene], flows: list[list[list[Flow]]], first: int, index: int
) -> bool:
    """Keep a machine where it was until its next move, if that is legal and no dearer."""
    machine = problem.machines[index]
    path: list[Pose | None] = [machine.at, *(scene.poses[index] for scene in scenes)]
    before, pose = path[first : first + 2]
    if not (before and differ(before, pose)):
        return False
    end = next((t for t in range(first, len(scenes)) if differ(pose, path[t + 1])), len(scenes))
    returns = end < len(scenes) and not differ(before, path[end + 1])
    now, then = machine.move_cost * (1 + returns), 0.0
    for scene, own in zip(scenes[first:end], flows[first:end], strict=True):
        if any(scene.faults_at(index, before)):
            return False
        back = [*scene.poses[:index], before, *scene.poses[index + 1 :]]
        now += sum(flow_cost(problem, scene.poses, flow) for flow in own[index])
        then += sum(flow_cost(problem, back, flow) for flow in own[index])
    if then > now:
        return False
    for scene in scenes[first:end]:
        scene.put(index, before)
    return True

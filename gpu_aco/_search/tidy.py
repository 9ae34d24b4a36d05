"""Taking the pointless moves out of a finished layout."""

from collections.abc import Sequence

from gpu_aco._model.cost import flow_cost, layout_cost
from gpu_aco._model.geometry import has_moved
from gpu_aco._model.parts import Flow, Pose
from gpu_aco._model.problem import Problem
from gpu_aco._model.rules import Scene


def is_legal_today(problem: Problem) -> bool:
    """Whether today's layout is complete and breaks no rule that can be mended."""
    return all(problem.today) and all(f.excused for f in Scene(problem, problem.today).faults())


def tidy(problem: Problem, poses: Sequence[Pose | None]) -> list[Pose | None]:
    """Send home each machine whose move saves nothing, and never do worse than today.

    To the colony a move that costs nothing is as good as none; to a planner it is not. This
    works in true costs, so it also undoes anything that rounding made look like a saving.
    """
    scene = Scene(problem, poses)
    flows: list[list[Flow]] = [[] for _ in poses]
    for flow in problem.flows:
        flows[flow.sender].append(flow)
        flows[flow.receiver].append(flow)
    changed = True
    while changed:
        changed = False
        for index, machine in enumerate(problem.machines):
            pose, home = scene.poses[index], machine.at
            if not (pose and home and has_moved(machine, pose)) or any(
                scene.faults_at(index, home)
            ):
                continue
            back = [*scene.poses[:index], home, *scene.poses[index + 1 :]]
            now, then = (
                sum(flow_cost(problem, layout, flow) for flow in flows[index])
                for layout in (scene.poses, back)
            )
            if then <= now + machine.move_cost:
                scene.put(index, home)
                changed = True
    today, found = (layout_cost(problem, layout).total for layout in (problem.today, scene.poses))
    return problem.today if today <= found and is_legal_today(problem) else scene.poses

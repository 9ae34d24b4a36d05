"""Which recipe of moves and temperatures suits a problem."""

from dataclasses import replace

from gpu_aco._tensors.aisles.tensors import NO_WAY, AisleTensors
from gpu_aco._tensors.frontage import edge_lengths
from gpu_aco._tensors.tensors import Tensors
from gpu_aco._tuning import TUNING, Recipe

# Of all frontage that lies along one way, if the aisles are like one corridor.
_CORRIDOR_SHARE = 0.75


def recipe_for(tensors: Tensors) -> Recipe:
    recipes = TUNING.recipes
    if tensors.paths:
        return recipes.plan_with_paths if tensors.periods > 1 else recipes.paths
    if tensors.aisles:
        return _on_aisles(tensors, tensors.aisles)
    if tensors.periods > 1:
        has_only_swaps = are_equal(tensors) and tensors.is_full and tensors.movable > 1
        return recipes.plan_of_equals if has_only_swaps else recipes.plan
    if tensors.movable == 1:
        return recipes.general
    if is_in_rows(tensors):
        if tensors.is_full and _rows_that_fit(tensors) == 1:
            return recipes.full_row
        if not are_equal(tensors):
            for_all = recipes.rows.start_temperature * tensors.movable
            start = max(recipes.general.start_temperature, for_all)
            return replace(recipes.rows, start_temperature=start)
    if are_equal(tensors):
        short, long = tensors.footprints[0]
        is_grid = tensors.is_full and short == long and tensors.most_turns == 1
        return recipes.full_grid if is_grid else recipes.equal_machines
    return recipes.general


def _on_aisles(tensors: Tensors, aisles: AisleTensors) -> Recipe:
    recipes = TUNING.recipes
    recipe = _hotter_if_large(recipes.aisles, tensors.movable)
    longest_way = int(aisles.distances[aisles.distances < NO_WAY].max())
    if 2 * longest_way >= _CORRIDOR_SHARE * sum(edge_lengths(tensors, aisles)):
        start = max(recipe.start_temperature, recipes.corridor.start_temperature * tensors.movable)
        recipe = replace(recipes.corridor, start_temperature=start)
    if tensors.periods > 1:
        plan = recipes.plan
        return replace(
            recipe, mix=plan.mix, selection=plan.selection, warm_temperature=plan.warm_temperature
        )
    return recipe


def _hotter_if_large(recipe: Recipe, machines: int) -> Recipe:
    """With no sketch, a large shop's overall arrangement is settled at a higher temperature."""
    cooling = TUNING.cooling
    times = min(max(1, machines / cooling.hotter_above_machines), cooling.hotter_at_most)
    return replace(
        recipe,
        start_temperature=times * recipe.start_temperature,
        end_temperature=times * recipe.end_temperature,
    )


def is_in_rows(tensors: Tensors) -> bool:
    """Whether the floor has room for one row, or for two that are far longer than it is wide."""
    short, long = sorted((tensors.width, tensors.height))
    rows = _rows_that_fit(tensors)
    return rows <= 1 or (rows == 2 and long >= 4 * short)


def _rows_that_fit(tensors: Tensors) -> int:
    return min(tensors.width, tensors.height) // int(tensors.footprints.min())


def are_equal(tensors: Tensors) -> bool:
    return bool((tensors.footprints == tensors.footprints[0]).all())


def default_seconds(tensors: Tensors) -> float:
    """The time limit when no budget is given."""
    return TUNING.budget.default_seconds(tensors.movable, tensors.periods, recipe_for(tensors).pace)


def usual_cpu_speed(tensors: Tensors) -> float:
    """Moves a second, on one thread."""
    budget = TUNING.budget
    if tensors.paths:
        return budget.cpu_speed * budget.machines_at_that_speed / tensors.movable
    return budget.cpu_speed * recipe_for(tensors).pace

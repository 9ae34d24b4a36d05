"""The price of leaving today's place, and the limit on how many machines do."""

from collections.abc import Sequence

from cpu_fallback.numpy_backend.terms.objective import Prices
from cpu_fallback.numpy_backend.working.attempt import Attempt
from cpu_fallback.numpy_backend.working.layout import WorkingLayout
from cpu_fallback.numpy_backend.working.shop import Place, Shop
from gpu_aco._backends.interface import Moves


def home_if_allowed(shop: Shop, machine: int) -> Place | None:
    return shop.home(machine) if shop.machines[machine].can_stay else None


def has_left_home(shop: Shop, machine: int, place: Place) -> bool:
    return not shop.is_home(place) and bool(shop.machines[machine].stands)


class TodaysPrices(Prices):
    def rests(self, attempt: Attempt, machine: int) -> Sequence[Place | None]:
        return [home_if_allowed(self.shop, machine)]

    def price_at(self, attempt: Attempt, machine: int, place: Place) -> int:
        return self._price(machine, place)

    def moves_left(self, moves: Moves) -> int:
        places = self.plan[0].places[: self.shop.tensors.movable]
        return moves.max_moves - sum(has_left_home(self.shop, *each) for each in enumerate(places))

    def guess(self, layout: WorkingLayout, machine: int, to: Place) -> int:
        return self._price(machine, to) - self._price(machine, layout.places[machine])

    def lifted(self, layout: WorkingLayout, attempt: Attempt, machine: int) -> None:
        attempt.rise -= self._price(machine, layout.log[machine])
        attempt.moves_left += has_left_home(self.shop, machine, layout.log[machine])

    def placed(self, layout: WorkingLayout, attempt: Attempt, machine: int) -> None:
        attempt.rise += self._price(machine, layout.places[machine])
        attempt.moves_left -= has_left_home(self.shop, machine, layout.places[machine])

    def _price(self, machine: int, place: Place) -> int:
        return 0 if self.shop.is_home(place) else self.shop.move_costs[machine]

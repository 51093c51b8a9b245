"""One move to be made, and its shortest path."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from .body import Watched, collision, marks_of, tails
from .conditions import Conditions
from .network import Gate
from .path import Finish, Path, Start, span
from .search import Rivals, explore, may_finish, progress_on_origin, reversal_cost
from .stops import Stop, finishes, starts, within_origin

if TYPE_CHECKING:
    from .bound import Bound


@dataclass(frozen=True)
class Question:
    conditions: Conditions
    origin: Stop
    destination: Stop
    bound: "Bound | None" = None
    learnt: set[str] = field(default_factory=set)  # where trains ran into themselves; its variants share it

    def eased(self, **changes: Any) -> "Question":
        return replace(self, conditions=replace(self.conditions, **changes))

    def cost(self, path: Path) -> float:
        conditions = self.conditions
        extra = reversal_cost(conditions) - conditions.length
        return path.distance(conditions.network, conditions.length) + extra * len(path.reversals)

    def solve(self, rivals: Rivals | None = None) -> Path | None:
        """The best path on which the train does not run into itself."""
        conditions = self.conditions
        origins = list(starts(conditions, self.origin))
        goals: dict[Gate, list[Finish]] = defaultdict(list)
        for finish in finishes(conditions, self.destination) if origins else ():
            for gate in conditions.gates_into(finish.runs[0]):
                goals[gate].append(finish)
        bound = self._bound_towards(list(goals)) if goals else ()
        while True:
            watched = frozenset(self.learnt)
            paths = list(self._within_origin(origins, watched)) if not rivals else []
            if goals and not paths:
                paths += self._leaving([start for start in origins if start.leaves], goals, bound, watched, rivals)
            if not paths:
                return None
            path = min(paths, key=self.cost) if len(paths) > 1 else paths[0]
            place = collision(conditions, path, marks_of(conditions))
            if place is None or place in watched:  # if watched, only rounding differs: the train just clears
                return path
            self.learnt.add(place)

    def _bound_towards(self, gates: list[Gate]) -> Sequence[float]:
        if self.bound:
            return self.bound.towards(gates, self.conditions)
        return [0.0] * len(self.conditions.network.out)

    def _within_origin(self, origins: list[Start], watched: Watched) -> Iterator[Path]:
        conditions = self.conditions
        for start, finish in within_origin(conditions, origins, self.destination) if not conditions.parity else ():
            stop = span(conditions.network, start.runs) + finish.head
            tail = next(tails(conditions, start, watched), None)
            if tail and progress_on_origin(conditions, start, stop).done == len(conditions.via):
                yield Path(start, tail.runs, (), finish)

    def _leaving(
        self,
        origins: list[Start],
        goals: dict[Gate, list[Finish]],
        bound: Sequence[float],
        watched: Watched,
        rivals: Rivals | None,
    ) -> list[Path]:
        """The best path, if there is one. An overhanging train may go less far into one end than into the other."""
        nearest = min(finish.head for each in goals.values() for finish in each)
        best, least = [], math.inf
        for way in explore(self.conditions, origins, bound, watched, rivals):
            for finish in goals.get(way.gate, ()):
                if way.cost + finish.head < least and may_finish(self.conditions, way, finish, watched):
                    best, least = [way.path(finish)], way.cost + finish.head
            if best and way.cost + bound[way.gate] + nearest >= least:
                break
        return best

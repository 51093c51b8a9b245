"""The router: built once for a yard, and asked again and again."""

import heapq
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import count
from numbers import Integral
from typing import Any

from ..errors import InputError, NoRoute
from ..files.reading import checked_length, keyword
from ..yard import End, Yard
from ..yard.lookup import Lookup
from ..yard.model import END_WORDS, checked_yard
from .conditions import Conditions, Occupation, listed
from .network import Network
from .reasons import Question, why_not
from .route import Route
from .search import Path, shortest
from .state import State

MAX_TRIES = 3000  # searches for alternatives; a yard with no more to offer would otherwise be searched for hours

_ENDS: dict[str, End] = {word: end for end, word in END_WORDS.items()}


class Router:
    """Finds shortest routes in one of the two models: `graph` or `digraph`.

    With `guided=False` it starts a quarter of a second sooner, and each search takes several times as long.
    """

    def __init__(self, yard: Yard, model: str = "graph", *, guided: bool = True) -> None:
        self.yard, self.model = checked_yard(yard), model
        self._network = Network(yard, model)
        self._lookup = Lookup(yard)
        self._no_bound = [0.0] * len(self._network.out)
        self._bound = None
        if guided:
            from .bound import Bound

            self._bound = Bound(self._network)

    def route(
        self,
        origin: str,
        destination: str,
        length: float = 0,
        leave: str | None = None,
        enter: str | None = None,
        occupied: Occupation | None = None,
        avoid: Iterable[str] | None = None,
        *,
        state: State | None = None,
        locked: Mapping[str, str] | None = None,
        via: Iterable[str] | None = None,
        movement: str | None = None,
        reversal_penalty: float = 0,
        max_reversals: int | None = None,
        margin: float = 0,
        clearance: bool = False,
        arrive: str | None = None,
    ) -> Route:
        """The shortest route, or `NoRoute`. docs/routing.md explains each argument."""
        network, lookup = self._network, self._lookup
        if max_reversals is not None and (not isinstance(max_reversals, Integral) or max_reversals < 0):
            raise InputError(f"the most reversals must be a whole number, zero or more, not {max_reversals!r}")
        if not isinstance(state, State | None):
            raise InputError("state must be what dxf2track.read_state() returns")
        arrive = arrive and keyword(str(arrive))
        if arrive not in (None, "forwards", "backwards"):
            raise InputError(f"a train can arrive forwards or backwards, not {arrive!r}")
        conditions = Conditions(
            network,
            checked_length(length, "the train's length"),
            checked_length(margin, "the margin"),
            checked_length(reversal_penalty, "the penalty for a reversal"),
            max_reversals,
            None if arrive is None else int(arrive == "backwards"),
            clearance,
        )
        conditions.obey(movement and str(movement))
        for each in (state or State(), State({} if occupied is None else occupied, (), locked or {})):
            conditions.occupy(lookup, each.occupied)
            conditions.lock(lookup, each.locked)
            conditions.close((name for word in each.closed for name in lookup.edge_ids(word)), "closed")
        conditions.close((name for word in listed(avoid) for name in lookup.edge_ids(word)), "avoided")
        for word in listed(via):
            own = {network.number[name] for name in lookup.edge_ids(word) if name in network.number}
            conditions.via.append(own or {network.number_of(lookup.edge(word))})
        first, last = (network.number_of(lookup.edge(word)) for word in (origin, destination))
        if first == last and (leave is None or enter is None):
            raise InputError(
                "the origin and the destination are one track: give both the end to leave by and the end to enter by"
            )
        question = Question(conditions, first, ends(leave), last, ends(enter))
        if path := self._solve(question):
            return Route(conditions, path)
        raise NoRoute(lambda: why_not(question, self._solve))

    def alternatives(self, origin: str, destination: str, count: int = 3, **options: Any) -> list[Route]:
        """Up to `count` routes, best first. Each leaves out some edge that every better one passes."""
        if type(count) is not int or count < 1:
            raise InputError(f"the number of routes must be 1 or more, not {count!r}")
        best = self.route(origin, destination, **options)
        first, last = best._path.start // 2, best._path.finish // 2
        question = Question(best._conditions, first, ends(options.get("leave")), last, ends(options.get("enter")))
        return [Route(best._conditions, path) for path in self._differing(question, best._path, count)]

    def _differing(self, question: Question, best: Path, wanted: int) -> list[Path]:
        def passed(path: Path) -> dict[int, None]:
            return dict.fromkeys(move // 2 for move in path.moves if isinstance(move, int))

        conditions, order = question.conditions, count()
        found: list[Path] = []
        queue, tried = [(best.cost, next(order), frozenset[int](), best)], {frozenset[int]()}
        while queue and len(found) < wanted and len(tried) < MAX_TRIES:
            _, _, banned, path = heapq.heappop(queue)
            like = next((other for other in found if passed(other).keys() <= passed(path).keys()), None)
            if like is None:
                found.append(like := path)
            # The best route without one more of that route's edges, for each of them.
            for more in (banned | {edge} for edge in (passed(like) if len(found) < wanted else ())):
                if more not in tried:
                    tried.add(more)
                    arcs = {arc for edge in more for run in (0, 1) for arc in self._network.arcs_along[2 * edge + run]}
                    narrowed = replace(conditions, bypassed=arcs)
                    if other := self._solve(question._replace(conditions=narrowed)):
                        heapq.heappush(queue, (other.cost, next(order), more, other))
        return found

    def _solve(self, question: Question) -> Path | None:
        conditions = question.conditions
        starts = conditions.starts(question.origin, question.leave)
        goals = conditions.goals(question.destination, question.enter)
        if not starts or not goals:
            return None
        bound = self._bound.towards([gate for gate, _ in goals], conditions) if self._bound else self._no_bound
        return shortest(conditions, starts, goals, bound)


def ends(word: str | None) -> tuple[End, ...]:
    if word is None:
        return "+", "-"
    if end := _ENDS.get(keyword(str(word))):
        return (end,)
    raise InputError(f"an end is + or - (or plus or minus), not {word!r}")

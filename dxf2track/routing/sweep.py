"""The best ways from an origin to everywhere, for the route table."""

import heapq
from collections.abc import Iterable, Iterator

from ..yard import End
from .body import UNWATCHED, collision
from .conditions import Conditions
from .network import Gate, exit_end
from .path import Finish, Start
from .search import Way, explore, no_bounds

Origin = tuple[int, End]  # an edge, and the end to leave by


def sweep(conditions: Conditions, origins: Iterable[Origin]) -> Iterator[tuple[Origin, list[Way]]]:
    """For each origin its ways, cheapest first. On the first way to a gate, the train never runs into itself."""
    network, bounds = conditions.network, no_bounds(conditions)
    may_collide, watched = _has_short_loop(conditions), UNWATCHED
    for edge, end in origins:
        starts = [
            Start((run,), network.length[run] - free, exit_end(run)) for run, free in conditions.starts(edge, [end])
        ]
        while True:
            ways = list(explore(conditions, starts, bounds, watched))
            unwatched = _collisions(conditions, ways) - watched if may_collide else set()
            if not unwatched:
                break
            watched |= unwatched
        yield (edge, end), ways


def _collisions(conditions: Conditions, ways: list[Way]) -> set[str]:
    """The first collision on each best way. A way that a later one goes on from is checked with that one."""
    best: dict[Gate, Way] = {}
    for way in ways:
        best.setdefault(way.gate, way)
    continued = {id(way.before) for way in best.values()}
    paths = (way.path(Finish((), 0.0, "+")) for way in best.values() if id(way) not in continued)
    return {place for path in paths if (place := collision(conditions, path, conditions.network.places))}


def _has_short_loop(conditions: Conditions) -> bool:
    """Whether a train of this length could reach any place again while it still covers it."""
    network, need = conditions.network, conditions.need
    for first, marks in enumerate(network.places if need > 0 else ()):
        passed = {mark.place: mark.cleared or 0.0 for mark in marks}
        queue, seen = [(network.length[first], network.after[first])], set()
        while queue:
            distance, gate = heapq.heappop(queue)
            if gate not in seen and distance < network.length[first] + need:
                seen.add(gate)
                for arc in network.out[gate]:
                    again = (mark for mark in network.places[arc.run] if mark.place in passed)
                    if any(distance + (mark.reached or 0.0) - passed[mark.place] < need for mark in again):
                        return True
                    heapq.heappush(queue, (distance + arc.length, arc.gate))
    return False

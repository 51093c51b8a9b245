"""The train as a body with a length: the room that it needs to reverse, and running into itself.

Remembering all that a train covers would make the search exponential. So it remembers only *watched*
places, those where an earlier try ran into itself, and nearly always there are none.
"""

import heapq
from collections.abc import Iterator, Sequence

from .conditions import Conditions
from .network import Network

Room = tuple[int, ...]  # the runs that a reversing train stands on, from the vertex outwards
Move = int | Room  # a run that is passed, or a reversal
Covered = tuple[tuple[str, float], ...]  # watched places under the train, and the metres until each is clear


def places_on(network: Network, run: int) -> list[tuple[str, float]]:
    """What the head reaches along a run, and after how many metres."""
    length, midway = network.edges[run // 2].length, network.midway[run // 2]
    end = (network.vertex[network.after[run]], length)
    return [(midway, length / 2), end] if midway else [end]


def advance(
    conditions: Conditions, watched: frozenset[str], covered: Covered, run: int, distance: float
) -> Covered | None:
    """What is covered once the head has gone so far along a run, or None if it has hit the train."""
    left = dict(covered)
    for place, at in places_on(conditions.network, run):
        if place in watched and at <= distance:
            if left.get(place, 0) > at:
                return None
            left[place] = conditions.need + at
    return tuple((place, round(rest - distance, 7)) for place, rest in sorted(left.items()) if rest > distance)


def rooms(
    conditions: Conditions, gate: int, watched: frozenset[str], covered: Covered
) -> Iterator[tuple[Room, Covered]]:
    """The ways to stand behind a gate that differ in what they cover, with that as it is after reversing."""
    network, need = conditions.network, conditions.need
    vertex = network.vertex[gate]
    here: Covered = ((vertex, round(need, 7)),) if vertex in watched else ()
    if network.model == "digraph" or conditions.clearance:
        for arc in network.out[gate] if network.single_room[gate] >= 0 else ():
            if _may_stand(conditions, arc.number, arc.run) and conditions.holds(arc.run):
                yield (arc.run,), here
        return
    if need <= 0:
        # A train of no length needs no room. It still counts as reversing on a track that it may stand on.
        on = [
            arc.run
            for arc in network.out[gate]
            if network.single_room[gate] >= 0 and _may_stand(conditions, arc.number, arc.run)
        ]
        yield tuple(on), here
        return
    stack: list[tuple[int, float, Covered, Covered, Room]] = [(gate, need, covered, here, ())]
    least: dict[object, float] = {}  # the least that was still needed at each gate: more cannot do better
    while stack:
        at, missing, ahead, behind, walk = stack.pop()
        for number, run, after, length in reversed(network.out[at]):
            stretch = conditions.stretch(run)
            if not _may_stand(conditions, number, run):
                continue
            if stretch < missing and (number in conditions.impassable or length + network.room[after] < missing):
                continue
            now, back = ahead, behind
            if watched:
                if (moved := advance(conditions, watched, ahead, run, min(length, missing))) is None:
                    continue
                reached = (
                    (p, round(missing - d, 7)) for p, d in places_on(network, run) if p in watched and d < missing
                )
                now, back = moved, (*behind, *reached)
            if stretch >= missing:
                yield (*walk, run), tuple(sorted(back))
                if not watched:
                    return
            elif missing - length < least.get(key := (after, now, back, watched and missing), need + 1):
                least[key] = missing - length
                stack.append((after, missing - length, now, back, (*walk, run)))


def _may_stand(conditions: Conditions, arc: int, run: int) -> bool:
    return arc not in conditions.closed and run // 2 not in conditions.no_reversing


def collision(conditions: Conditions, start: int, moves: Sequence[Move]) -> str | None:
    """The first place where the train would run into itself, if any."""
    network, need = conditions.network, conditions.need
    if need <= 0:
        return None
    head = 0.0
    passed = {network.vertex[network.after[start]]: head}
    for move in moves:
        turn, reached = head, {}
        for run in (move,) if isinstance(move, int) else move:
            for place, at in places_on(network, run):
                if isinstance(move, int) or head + at - turn <= need:
                    if place in passed and head + at - passed[place] < need:
                        return place
                    passed[place] = reached[place] = head + at
            head += network.edges[run // 2].length
        if not isinstance(move, int) and move:
            passed = {place: turn - at for place, at in reached.items()}
            head = passed[network.vertex[network.after[move[0] ^ 1]]] = 0.0
    return None


def places_on_short_loops(network: Network, length: float) -> frozenset[str]:
    """Every place that a train of this length could reach again while it still covers it."""
    found: set[str] = set()
    for first in range(len(network.after) if length > 0 else 0):
        place, at = places_on(network, first)[0]
        ends = {place: at, network.vertex[network.after[first]]: network.edges[first // 2].length}
        if ends.keys() <= found:
            continue
        queue, seen = [(network.edges[first // 2].length, network.after[first])], set()
        while queue:
            distance, gate = heapq.heappop(queue)
            if gate not in seen and distance - max(ends.values()) < length:
                seen.add(gate)
                for arc in network.out[gate]:
                    found.update(
                        p for p, d in places_on(network, arc.run) if p in ends and distance + d - ends[p] < length
                    )
                    heapq.heappush(queue, (distance + arc.length, arc.gate))
    return frozenset(found)

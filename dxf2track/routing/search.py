"""The one search: A* over gates. Via tracks, counted reversals and watched places multiply its states."""

import math
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from typing import Any, NamedTuple

from .body import Covered, Move, advance, collision, rooms
from .conditions import Conditions

TIE = 1e-6  # m charged for a reversal, so that of two equally long routes the simpler wins


class Path(NamedTuple):
    cost: float
    start: int
    moves: list[Move]
    finish: int


def reversal_cost(conditions: Conditions) -> float:
    return conditions.length + conditions.penalty + TIE


def explore(
    conditions: Conditions,
    starts: Sequence[tuple[int, float]],
    bound: Sequence[float],
    watched: frozenset[str],
) -> Iterator[tuple[int, float, int, int, Any]]:
    """Yields gate, cost, via tracks done, reversals and trail of each state, best first.

    `bound` never overestimates the cost from a gate to the goal. A trail is a move and the trail before it.
    """
    network, via, need = conditions.network, conditions.via, conditions.need
    out, room, blocked = network.out, network.room, conditions.blocked
    most, turning = conditions.max_reversals, reversal_cost(conditions)
    modulus = most + 1 if most is not None else 2 if conditions.parity is not None else 1
    plain = modulus == 1 and not via and not watched
    queue: list[tuple[float, int, float, int, int, int, Covered, Any]] = []
    best: dict[object, float] = {}
    order = 0

    def push(cost: float, gate: int, done: int, turns: int, covered: Covered, trail: Any) -> None:
        nonlocal order
        key = gate if plain else (gate, done, turns % modulus, covered)
        if cost < best.get(key, math.inf) and bound[gate] < math.inf:
            best[key] = cost
            order -= 1  # of equals the latest first, which follows one way to its end
            heappush(queue, (cost + bound[gate], order, cost, gate, done, turns, covered, trail))

    def tick(done: int, run: int) -> int:
        while done < len(via) and run // 2 in via[done]:
            done += 1
        return done

    for run, distance in starts:
        vertex = network.vertex[network.after[run]]
        push(
            distance,
            network.after[run],
            tick(0, run),
            0,
            ((vertex, need),) if vertex in watched else (),
            (run, None),
        )
    while queue:
        _, _, cost, gate, done, turns, covered, trail = heappop(queue)
        if cost > best[gate if plain else (gate, done, turns % modulus, covered)]:
            continue
        yield gate, cost, done, turns, trail
        for number, run, after, length in out[gate]:
            now = advance(conditions, watched, covered, run, length) if watched else covered
            if number not in blocked and now is not None:
                push(cost + length, after, tick(done, run) if via else 0, turns, now, (run, trail))
        if room[gate] < max(need, 0) or not out[gate ^ 1] or turns == most or bound[gate ^ 1] == math.inf:
            continue
        if not plain or cost + turning < best.get(gate ^ 1, math.inf):
            for walk, now in rooms(conditions, gate, watched, covered):
                stood = tick(done, walk[0]) if via and walk and network.single_room[gate] >= 0 else done
                push(cost + turning, gate ^ 1, stood, turns + 1, now, (walk, trail))


def moves_of(trail: Any) -> list[Any]:
    """The run that leaves the origin, and then the moves."""
    moves = []
    while trail is not None:
        move, trail = trail
        moves.append(move)
    return moves[::-1]


def shortest(
    conditions: Conditions,
    starts: Sequence[tuple[int, float]],
    goals: Sequence[tuple[int, int]],
    bound: Sequence[float],
) -> Path | None:
    """The best path on which the train does not run into itself."""
    finishes = dict(reversed(goals))
    watched: frozenset[str] = frozenset()
    while True:
        for gate, cost, done, turns, trail in explore(conditions, starts, bound, watched):
            if (
                gate in finishes
                and conditions.parity in (None, turns % 2)
                and all(finishes[gate] // 2 in edges for edges in conditions.via[done:])
            ):
                start, *moves = moves_of(trail)
                path = Path(cost, start, moves, finishes[gate])
                break
        else:
            return None
        place = collision(conditions, path.start, path.moves)
        if place is None or place in watched:  # if watched, only rounding differs: the train just clears
            return path
        watched |= {place}

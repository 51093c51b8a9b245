"""The one search: A* over gates. Vias, counted reversals, watched places and rival routes multiply its states."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from heapq import heappop, heappush
from itertools import count

from ..errors import NoRoute
from .body import Standing, Watched, advance, rooms, tails
from .conditions import Conditions
from .network import Covered, Gate, Run, edge_of, opposite
from .path import Finish, Move, Path, Start, Turn
from .via import Progress, passing

TIE = 1e-6  # m charged for a reversal, so that of two equally long routes the simpler wins
MAX_COMPARISONS = 1_000_000  # of rival ways to one gate, in one search: a fraction of a second

Bounds = Sequence[Sequence[float]]  # by the number of vias done, and by gate

_NO_SIGNALS = (math.inf, 0.0)  # a stretch for the head on which it passes none
_UNTRIED = Turn(())  # a reversal whose room is looked for only when its turn comes


class CutShort(NoRoute):
    def __init__(self) -> None:
        super().__init__("the search was cut short, with too many ways to compare, so there may be one all the same")


@dataclass(slots=True)
class Way:
    """A way to a gate: one move after an earlier way, or a start."""

    gate: Gate
    cost: float
    before: "Way | Start"
    move: Move  # after a start: what the train stands on behind it
    reversals: int
    progress: Progress
    covered: Covered
    shared: int  # a bit for each edge of the rival routes that it has passed

    def estimate(self, bounds: Bounds) -> float:
        return self.cost + bounds[self.progress.done][self.gate]

    def path(self, finish: Finish) -> Path:
        way, moves = self, []
        while isinstance(way.before, Way):
            moves.append(way.move)
            way = way.before
        assert isinstance(way.move, Turn)
        return Path(way.before, way.move.room, tuple(reversed(moves)), finish)


@dataclass
class Rivals:
    """Routes to differ from: a way must leave out an edge that each of them passes."""

    bits: dict[int, int] = field(default_factory=dict)  # by edge
    routes: list[int] = field(default_factory=list)  # the bits of each

    def add(self, path: Path) -> bool:
        """Returns whether the path passes any edge, which another could leave out."""
        edges = {edge_of(move) for move in path.moves if not isinstance(move, Turn)}
        self.routes.append(sum(self.bits.setdefault(edge, 1 << len(self.bits)) for edge in edges))
        return bool(edges)

    def covered_by(self, shared: int) -> bool:
        return any(shared & route == route for route in self.routes)


def reversal_cost(conditions: Conditions) -> float:
    return conditions.length + conditions.penalty + TIE


def explore(
    conditions: Conditions,
    starts: Sequence[Start],
    bounds: Bounds,
    watched: Watched,
    rivals: Rivals | None = None,
) -> Iterator[Way]:
    """Yields the ways that no other is better than, in the order of their cost plus the bound at their gate.

    `bounds` never overestimate the cost from a gate to the goal.
    """
    network, via, blocked = conditions.network, conditions.via, conditions.blocked
    out, room, need = network.out, network.room, max(conditions.need, 0)
    most, turning = conditions.max_reversals, reversal_cost(conditions)
    modulus = _reversals_told_apart(conditions)
    plain = modulus == 1 and not via and not watched and not rivals  # then a gate is all that tells ways apart
    queue: list[tuple[float, int, Way]] = []
    order = count(0, -1)  # of equals the latest first, which follows one way to its end
    best = [math.inf] * len(out)
    taken: dict[tuple[Gate, Progress, int], list[Way]] = {}
    spare = MAX_COMPARISONS

    @cache
    def rooms_behind(gate: Gate, covered: Covered) -> list[Standing]:
        return list(rooms(conditions, gate, watched, covered))

    def offer(way: Way) -> None:
        estimate = way.estimate(bounds)
        if estimate < math.inf and (not plain or way.cost < best[way.gate]):
            best[way.gate] = way.cost
            heappush(queue, (estimate, next(order), way))

    for start in starts:
        for way in _set_off(conditions, start, watched):
            offer(way)
    while queue:
        way = heappop(queue)[-1]
        gate, cost = way.gate, way.cost
        if way.move is _UNTRIED:
            if not plain or cost < best[gate]:
                for standing in rooms_behind(opposite(gate), way.covered):
                    offer(_reversed(conditions, way, standing))
            continue
        if not plain:
            earlier = taken.setdefault((gate, way.progress, way.reversals % modulus), [])
            if len(earlier) > 1 and (spare := spare - len(earlier)) < 0:
                raise CutShort
            if _outdone(way, earlier):
                continue
            earlier.append(way)
        elif cost > best[gate]:
            continue
        yield way
        for number, run, after, length in out[gate]:
            if number in blocked:
                continue
            onward = Way(after, cost + length, way, run, way.reversals, way.progress, way.covered, way.shared)
            if plain or _pass(conditions, onward, run, watched, rivals):
                offer(onward)
        back = opposite(gate)
        worth_it = not plain or cost + turning < best[back]
        if worth_it and room[gate] >= need and out[back] and way.reversals != most:
            done = _progress_on_reversing(conditions, way.progress, gate).done if via else 0
            if (estimate := cost + turning + bounds[done][back]) < math.inf:
                turn = Way(
                    back, cost + turning, way, _UNTRIED, way.reversals + 1, way.progress, way.covered, way.shared
                )
                heappush(queue, (estimate, next(order), turn))


def no_bounds(conditions: Conditions) -> Bounds:
    return [[0.0] * len(conditions.network.out)] * (len(conditions.via) + 1)


def _reversals_told_apart(conditions: Conditions) -> int:
    """How many counts of reversals differ in what the train may still do."""
    if conditions.max_reversals is not None:
        return conditions.max_reversals + 1
    return 1 if conditions.parity is None else 2


def _outdone(way: Way, earlier: list[Way]) -> bool:
    """Whether one of the earlier ways, which cost no more, can also go wherever this one can."""
    left_out, rests = ~way.shared, dict(way.covered)
    return any(
        all(rest <= rests.get(place, 0) for place, rest in other.covered)
        for other in earlier
        if not other.shared & left_out
    )


def _set_off(conditions: Conditions, start: Start, watched: Watched) -> Iterator[Way]:
    network = conditions.network
    progress = progress_on_origin(conditions, start, math.inf)
    for behind, covered in tails(conditions, start, watched):
        yield Way(start.gate(network), start.distance(network), start, Turn(behind), 0, progress, covered, 0)


def progress_on_origin(conditions: Conditions, start: Start, stop: float) -> Progress:
    """With the vias, once the head has come so far along the runs of the origin."""
    progress, head = Progress(), start.tail + conditions.length
    for run in start.runs if conditions.via else ():
        progress = passing(conditions.via, progress, run, (head, stop), stops=True)
        head, stop = head - conditions.network.length[run], stop - conditions.network.length[run]
    return progress


def _pass(conditions: Conditions, way: Way, run: Run, watched: Watched, rivals: Rivals | None) -> bool:
    """Brings what a new way remembers up to date, and says whether it is still one to follow."""
    length = conditions.network.length[run]
    if watched:
        covered = advance(conditions, watched, way.covered, run, length)
        if covered is None:
            return False
        way.covered = covered
    if conditions.via:
        way.progress = passing(conditions.via, way.progress, run, (0.0, length), stops=False)
    if rivals and edge_of(run) in rivals.bits:
        way.shared |= rivals.bits[edge_of(run)]
        return not rivals.covered_by(way.shared)
    return True


def _reversed(conditions: Conditions, untried: Way, room: Standing) -> Way:
    gate, cost, before = untried.gate, untried.cost, untried.before
    progress = Progress(untried.progress.done)
    if room.runs:
        progress = _progress_on_reversing(conditions, progress, opposite(gate))
    return Way(gate, cost, before, Turn(room.runs), untried.reversals, progress, room.covered, untried.shared)


def _progress_on_reversing(conditions: Conditions, before: Progress, gate: Gate) -> Progress:
    """To reverse on a track takes it in."""
    progress, track = Progress(before.done), conditions.network.track_behind(gate)
    return passing(conditions.via, progress, track.run, _NO_SIGNALS, stops=True) if track else progress


def may_finish(conditions: Conditions, way: Way, finish: Finish, watched: Watched) -> bool:
    if not conditions.allows(way.reversals):
        return False
    progress, covered, head = way.progress, way.covered, finish.head
    for run in finish.runs if watched or conditions.via else ():
        length = conditions.network.length[run]
        progress = passing(conditions.via, progress, run, (0.0, head), stops=True)
        if (moved := advance(conditions, watched, covered, run, min(head, length))) is None:
            return False
        covered, head = moved, head - length
    return progress.done == len(conditions.via)

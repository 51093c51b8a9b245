"""The one search: A* over gates. Vias, counted reversals, watched places and rival routes multiply its states."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count

from ..errors import NoRoute
from .body import Watched, advance, rooms, tails
from .conditions import Conditions
from .network import Covered, Gate, Run, edge_of, opposite
from .path import Finish, Move, Path, Start, Turn, span
from .via import Progress, passing

TIE = 1e-6  # m charged for a reversal, so that of two equally long routes the simpler wins
MAX_COMPARISONS = 1_000_000  # of rival ways to one gate, in one search: about a second's work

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
    bound: Sequence[float],
    watched: Watched,
    rivals: Rivals | None = None,
) -> Iterator[Way]:
    """Yields the ways that no other is better than, in the order of their cost plus the bound at their gate.

    `bound` never overestimates the cost from a gate to the goal.
    """
    network, via, blocked = conditions.network, conditions.via, conditions.blocked
    out, room, need = network.out, network.room, max(conditions.need, 0)
    most, turning = conditions.max_reversals, reversal_cost(conditions)
    modulus = most + 1 if most is not None else 2 if conditions.parity is not None else 1
    plain = modulus == 1 and not via and not watched and not rivals  # then a gate is all that tells ways apart
    queue: list[tuple[float, int, Way]] = []
    order = count(0, -1)  # of equals the latest first, which follows one way to its end
    best = [math.inf] * len(out)
    taken: dict[tuple[Gate, Progress, int], list[Way]] = {}
    spare = MAX_COMPARISONS

    def offer(way: Way) -> None:
        if not plain or way.cost < best[way.gate]:
            best[way.gate] = way.cost
            heappush(queue, (way.cost + bound[way.gate], next(order), way))

    for start in starts:
        for way in _set_off(conditions, start, watched):
            if bound[way.gate] < math.inf:
                offer(way)
    while queue:
        way = heappop(queue)[-1]
        gate, cost = way.gate, way.cost
        if way.move is _UNTRIED:
            if not plain or cost < best[gate]:
                for reversed_way in _reverse(conditions, way, watched):
                    offer(reversed_way)
            continue
        if not plain:
            earlier = taken.setdefault((gate, way.progress, way.reversals % modulus), [])
            if len(earlier) > 1 and (spare := spare - len(earlier)) < 0:
                raise CutShort
            if any(_as_good(other, way) for other in earlier):
                continue
            earlier.append(way)
        elif cost > best[gate]:
            continue
        yield way
        for number, run, after, length in out[gate]:
            if number in blocked or bound[after] == math.inf:
                continue
            onward = Way(after, cost + length, way, run, way.reversals, way.progress, way.covered, way.shared)
            if plain or _pass(conditions, onward, run, watched, rivals):
                offer(onward)
        back = opposite(gate)
        worth_it = bound[back] < math.inf and (not plain or cost + turning < best[back])
        if worth_it and room[gate] >= need and out[back] and way.reversals != most:
            turned = Way(back, cost + turning, way, _UNTRIED, way.reversals + 1, way.progress, way.covered, way.shared)
            heappush(queue, (turned.cost + bound[back], next(order), turned))


def _as_good(earlier: Way, later: Way) -> bool:
    """Whether a way that costs no more can also go wherever the later one can."""
    if earlier.shared & ~later.shared:
        return False
    rests = dict(later.covered)
    return all(rest <= rests.get(place, 0) for place, rest in earlier.covered)


def _set_off(conditions: Conditions, start: Start, watched: Watched) -> Iterator[Way]:
    network = conditions.network
    cost = span(network, start.runs) - start.tail
    progress = progress_on_origin(conditions, start, math.inf)
    for behind, covered in tails(conditions, start, watched):
        yield Way(network.after[start.runs[-1]], cost, start, Turn(behind), 0, progress, covered, 0)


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


def _reverse(conditions: Conditions, way: Way, watched: Watched) -> Iterator[Way]:
    behind = opposite(way.gate)
    for room, covered in rooms(conditions, behind, watched, way.covered):
        progress = Progress(way.progress.done)
        if room and conditions.network.track_behind(behind):
            progress = passing(conditions.via, progress, room[0], _NO_SIGNALS, stops=True)
        yield Way(way.gate, way.cost, way.before, Turn(room), way.reversals, progress, covered, way.shared)


def may_finish(conditions: Conditions, way: Way, finish: Finish, watched: Watched) -> bool:
    if conditions.parity not in (None, way.reversals % 2):
        return False
    progress, covered, head = way.progress, way.covered, finish.head
    for run in finish.runs if watched or conditions.via else ():
        length = conditions.network.length[run]
        progress = passing(conditions.via, progress, run, (0.0, head), stops=True)
        if (moved := advance(conditions, watched, covered, run, min(head, length))) is None:
            return False
        covered, head = moved, head - length
    return progress.done == len(conditions.via)

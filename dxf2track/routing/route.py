"""A route, as a caller sees it."""

from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any, Literal

from ..yard import Edge, End, other_end
from .conditions import EPSILON, Conditions
from .network import entry_end
from .search import Path


@dataclass(frozen=True)
class Step:
    """The lengths of the steps add up to the route's distance."""

    action: Literal["start", "pass", "reverse", "finish"]
    edge: str | None  # of a reversal: the first edge that the train stands on, if it has any length
    kind: str | None
    name: str | None
    enter: End | None
    leave: End | None
    at: float  # metres travelled when the tail of the train reaches it
    length: float
    switch: str | None = None
    position: str | None = None  # of the switch: straight, left, right or curved


@dataclass(frozen=True)
class Reversal:
    vertex: str
    x: float
    y: float
    at: float  # metres travelled when the train stops, with its tail at the vertex
    edges: tuple[str, ...]  # that the train stands on, from the vertex outwards
    foul: bool  # it does not stand clear of other tracks


class Route:
    """`distance` is in metres. The rest is worked out when it is first asked for."""

    def __init__(self, conditions: Conditions, path: Path) -> None:
        self._conditions, self._path = conditions, path
        self._edges = conditions.network.edges
        self.length = conditions.length
        self.model = conditions.network.model
        travelled = (self._edges[m // 2].length if isinstance(m, int) else self.length for m in path.moves)
        self.distance = round(conditions.stretch(path.start ^ 1) + sum(travelled), 3)

    def __repr__(self) -> str:
        return f"<Route from {self.origin} to {self.destination}: {self.distance} m, {len(self.reversals)} reversal(s)>"

    @property
    def origin(self) -> str:
        return self._edges[self._path.start // 2].id

    @property
    def destination(self) -> str:
        return self._edges[self._path.finish // 2].id

    @property
    def leave(self) -> End:
        return other_end(entry_end(self._path.start))

    @property
    def enter(self) -> End:
        return entry_end(self._path.finish)

    @property
    def arrives(self) -> str:
        """`forwards` if the end of the train that led at the start leads at the finish, else `backwards`."""
        return "backwards" if len(self.reversals) % 2 else "forwards"

    @property
    def edges(self) -> list[str]:
        return [step.edge for step in self.steps if step.edge is not None]

    @cached_property
    def steps(self) -> list[Step]:
        path = self._path
        moves = [path.start, *path.moves, path.finish]
        runs = [move if isinstance(move, int) else None for move in moves]
        steps, at = [], 0.0
        for n, move in enumerate(moves):
            beside = [run for run in runs[max(n - 1, 0) : n + 2] if run is not None]
            if not isinstance(move, int):
                steps.append(self._step("reverse", move[0] if move else None, at, self.length, beside))
            elif n == 0:
                steps.append(self._step("start", move, at, self._conditions.stretch(move ^ 1), beside))
            elif n == len(moves) - 1:
                steps.append(self._step("finish", move, at, 0.0, beside))
            else:
                steps.append(self._step("pass", move, at, self._edges[move // 2].length, beside))
            at += steps[-1].length
        return steps

    def _step(self, action: Any, run: int | None, at: float, length: float, beside: list[int]) -> Step:
        if run is None:
            return Step(action, None, None, None, None, None, round(at, 3), length)
        edge, entry, position = self._edges[run // 2], entry_end(run), None
        enter = None if action == "start" else entry
        leave = None if action == "finish" else entry if action == "reverse" else other_end(entry)
        if edge.switch:  # in the digraph, a slip's position shows only in two edges together
            names = {self._edges[each // 2].id for each in beside}
            passages = self._conditions.network.yard.switch_by_id[edge.switch].passages
            own = (p for p in passages if p.id == edge.id or (edge.id in p.over and names.issuperset(p.over)))
            position = next((passage.position for passage in own), None)
        return Step(action, edge.id, edge.kind, edge.name, enter, leave, round(at, 3), length, edge.switch, position)

    @cached_property
    def reversals(self) -> list[Reversal]:
        network, reversals = self._conditions.network, []
        gate = network.after[self._path.start]
        for move, step in zip(self._path.moves, self.steps[1:]):
            if isinstance(move, int):
                gate = network.after[move]
                continue
            arc = (network.out[gate] or network.out[gate ^ 1])[0]
            x, y = self._edges[arc.run // 2].point(entry_end(arc.run))
            room = tuple(self._edges[run // 2].id for run in move)
            reversals.append(Reversal(network.vertex[gate], x, y, step.at, room, bool(move) and self._foul(move[0])))
            gate ^= 1
        return reversals

    def _foul(self, run: int) -> bool:
        return self._conditions.clear_stretch(run) < self.length - EPSILON

    @cached_property
    def estimated(self) -> bool:
        """Whether it rests on lengths that are only drawn, on a plan that is not to scale."""
        return any(edge.estimated for edge in self._touched)

    @cached_property
    def _touched(self) -> list[Edge]:
        names = dict.fromkeys([*self.edges, *(name for reversal in self.reversals for name in reversal.edges)])
        return [self._conditions.network.yard.edge_by_id[name] for name in names]

    @cached_property
    def warnings(self) -> list[str]:
        conditions, yard, warnings = self._conditions, self._conditions.network.yard, list(self._conditions.warnings)
        stands = [("reverses", m[0]) for m in self._path.moves if not isinstance(m, int) and m]
        for verb, run in [("starts", self._path.start ^ 1), *stands, ("stops", self._path.finish)]:
            edge = self._edges[run // 2]
            if self._foul(run) and (edge.switch or conditions.stretch(run) < self.length - EPSILON):
                warnings.append(f"where it {verb}, the train stands across switches, foul of other tracks")
            elif self._foul(run):
                clear = conditions.clear_stretch(run)
                warnings.append(
                    f"where it {verb}, the train stands foul of other tracks: track {edge.id} has {clear:.1f} m clear"
                )
        if self.estimated:
            guessed = ", ".join(dict.fromkeys(edge.switch or edge.id for edge in self._touched if edge.estimated))
            warnings.append(f"the plan is not to scale, and the lengths of these are only estimated: {guessed}")
        near = {edge.id for edge in self._touched}
        near |= {p.id for edge in self._touched if edge.switch for p in yard.switch_by_id[edge.switch].passages}
        warnings += [
            f"an error of the drawing lies on the way: {f.summary}" for f in yard.errors if near.intersection(f.edges)
        ]
        return list(dict.fromkeys(warnings))

    def legs(self) -> list[list[tuple[Edge, float, float]]]:
        """Each run between stops, from the tail at its start to the head at its end.

        A piece is an edge, and the metres from its + end at which it is entered and left.
        """

        def piece(run: int, start: float, stop: float) -> tuple[Edge, float, float]:
            edge = self._edges[run // 2]
            return (edge, edge.length - start, edge.length - stop) if run % 2 else (edge, start, stop)

        def standing(runs: tuple[int, ...]) -> list[tuple[Edge, float, float]]:
            pieces, left = [], self.length
            for run in runs:
                pieces.append(piece(run, 0, taken := min(left, self._edges[run // 2].length)))
                left -= taken
            return pieces

        start, whole = self._path.start, self._edges[self._path.start // 2].length
        legs = [[piece(start, whole - self._conditions.stretch(start ^ 1), whole)]]
        for move in self._path.moves:
            if isinstance(move, int):
                legs[-1].append(piece(move, 0, self._edges[move // 2].length))
            else:
                legs[-1] += standing(move)
                legs.append([(edge, stop, start) for edge, start, stop in reversed(standing(move))])
        legs[-1] += standing((self._path.finish,))
        return legs

    def to_dict(self) -> dict[str, Any]:
        """What `route --json` prints."""
        plain = "distance origin leave destination enter length model arrives estimated warnings"
        return {name: getattr(self, name) for name in plain.split()} | {
            "steps": [asdict(step) for step in self.steps],
            "reversals": [asdict(reversal) | {"edges": list(reversal.edges)} for reversal in self.reversals],
        }

"""A model as flat lists, built once.

A *run* is an edge in one direction: `2 * i` goes from edge i's + end to its - end, and `2 * i + 1` back.
A *gate* is a vertex with the side that a train is about to go on to. Gates `g` and `g ^ 1` are the two
sides of one vertex, so a reversal is a step from one to the other, and a forbidden turn is simply absent.
"""

import math
from collections import defaultdict
from typing import NamedTuple

from ..errors import InputError
from ..yard import Edge, End, Yard

MODELS = ("graph", "digraph")
NO_ROOM = -1.0


class Arc(NamedTuple):
    number: int
    run: int
    gate: int  # where it leads
    length: float


def leaving(edge: int, end: End) -> int:
    return 2 * edge + (end == "+")


def entering(edge: int, end: End) -> int:
    return 2 * edge + (end == "-")


def entry_end(run: int) -> End:
    return "-" if run % 2 else "+"


class Network:
    def __init__(self, yard: Yard, model: str) -> None:
        if model not in MODELS:
            raise InputError(f"the model must be graph or digraph, not {model!r}")
        self.yard, self.model = yard, model
        self.edges: tuple[Edge, ...] = yard.graph_edges if model == "graph" else yard.edges
        self.number = {edge.id: n for n, edge in enumerate(self.edges)}
        self.vertex: list[str] = []  # of each gate
        self.after = [0] * (2 * len(self.edges))  # the gate at the end of each run
        self.out: list[list[Arc]] = []
        self.sources: list[int] = []  # of each arc
        self.arcs_along: list[list[int]] = [[] for _ in self.after]
        self._turns: dict[str, list[int]] = defaultdict(list)  # the arcs across a centre, by passage
        for gate, runs in enumerate(self._gates()):
            self.out.append([])
            for run, passage in runs:
                number = len(self.sources)
                self.out[gate].append(Arc(number, run, self.after[run], self.edges[run // 2].length))
                self.sources.append(gate)
                self.arcs_along[run].append(number)
                self._turns[passage].append(number)
        self.single_room = [self._single_room(arcs) for arcs in self.out]
        self.room = self._longest_walks() if model == "graph" else self.single_room
        # In G the lines of a crossing share no vertex, but a train can still run into itself there.
        centres = {s.id: s.centre for s in yard.switches} if model == "graph" else {}
        self.midway = [centres.get(edge.switch or "") for edge in self.edges]

    def _gates(self) -> list[list[tuple[int, str]]]:
        sides: dict[str, dict[object, list[int]]] = defaultdict(lambda: defaultdict(list))
        for n, edge in enumerate(self.edges):
            sides[edge.plus][edge.switch or 2 * n].append(2 * n)
            sides[edge.minus][edge.switch or 2 * n + 1].append(2 * n + 1)
        centres = {switch.centre: switch for switch in self.yard.switches}
        gates: list[list[tuple[int, str]]] = []
        for vertex, groups in sides.items():
            first, second = [*groups.values(), []][:2]
            if vertex in centres:  # where a train can go on depends on the edge that it came by
                outwards = {self.edges[run // 2].id: run for run in first}
                for name, run in outwards.items():
                    self.after[run ^ 1] = len(gates)
                    ways = [p for p in centres[vertex].passages if name in p.over]
                    gates += [[(outwards[p.over[p.over[0] == name]], p.id) for p in ways], []]
            else:
                for side, runs in enumerate((first, second)):
                    for run in runs:
                        self.after[run ^ 1] = len(gates) + 1 - side
                gates += [[(run, "") for run in first], [(run, "") for run in second]]
            self.vertex += [vertex] * (len(gates) - len(self.vertex))
        return gates

    def _single_room(self, arcs: list[Arc]) -> float:
        return arcs[0].length if arcs and self.edges[arcs[0].run // 2].switch is None else NO_ROOM

    def _longest_walks(self) -> list[float]:
        """From each gate of the empty yard; endless where a loop can be reached."""
        room = [math.inf] * len(self.out)
        waiting = [len(arcs) for arcs in self.out]
        before: list[list[int]] = [[] for _ in self.out]
        for gate, arcs in enumerate(self.out):
            for arc in arcs:
                before[arc.gate].append(gate)
        ready = [gate for gate, count in enumerate(waiting) if not count]
        for gate in ready:
            room[gate] = max((arc.length + room[arc.gate] for arc in self.out[gate]), default=0.0)
            for earlier in before[gate]:
                waiting[earlier] -= 1
                if not waiting[earlier]:
                    ready.append(earlier)
        return room

    def arcs_of(self, name: str) -> list[int]:
        """The arcs that use an edge, which may be one of the other model's."""
        if name in self.number:
            return self.arcs_along[2 * self.number[name]] + self.arcs_along[2 * self.number[name] + 1]
        if self.model == "digraph":
            return self._turns[name]
        switch = self.yard.switch_by_id[self.yard.edge_by_id[name].switch or ""]
        return [arc for passage in switch.passages if name in passage.over for arc in self.arcs_of(passage.id)]

    def number_of(self, edge: Edge) -> int:
        if edge.id not in self.number:
            raise InputError(f"{edge.id} is a piece of a switch that the {self.model} model does not have")
        return self.number[edge.id]

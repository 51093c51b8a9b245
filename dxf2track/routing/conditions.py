"""One question to the search: the train, the state of the yard and the choices, in the network's terms."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from ..errors import InputError, suggest
from ..files.reading import checked_length, keyword
from ..yard import Edge, End, Switch
from ..yard.lookup import Lookup
from .network import Network, entering, entry_end, leaving

EPSILON = 1e-6  # m: a train fits on a track of exactly its length, whatever rounding does
ROUNDING = 0.05  # m by which typed free lengths may exceed the track's

Occupation = Mapping[Any, Any] | Iterable[Any]


@dataclass
class Conditions:
    network: Network
    length: float = 0.0
    margin: float = 0.0
    penalty: float = 0.0
    max_reversals: int | None = None
    parity: int | None = None  # of the number of reversals
    clearance: bool = False
    via: list[set[int]] = field(default_factory=list)  # edges, one of which must be used, in this order
    closed: set[int] = field(default_factory=set)  # arcs that cannot be entered
    impassable: set[int] = field(default_factory=set)  # arcs that can be entered but not passed
    bypassed: set[int] = field(default_factory=set)  # arcs that an alternative may stand on, but not pass
    free: dict[int, float] = field(default_factory=dict)  # by run: the free length from where it enters
    no_reversing: set[int] = field(default_factory=set)  # edges
    one_way: set[int] = field(default_factory=set)  # the runs that are forbidden
    causes: dict[str, str] = field(default_factory=dict)  # by edge id: why it may be in the way
    warnings: list[str] = field(default_factory=list)

    @property
    def need(self) -> float:
        """The room that the train must have where it stops."""
        return self.length + self.margin - EPSILON

    @property
    def blocked(self) -> set[int]:
        return self.closed | self.impassable | self.bypassed

    def stretch(self, run: int) -> float:
        return self.free.get(run, self.network.edges[run // 2].length)

    def clear_stretch(self, run: int) -> float:
        """The part of that stretch which lies between the fouling points."""
        edge = self.network.edges[run // 2]
        near, far = edge.fouled[::-1] if run % 2 else edge.fouled
        return max(0.0, min(self.stretch(run), edge.length - far) - near) if edge.switch is None else 0.0

    def holds(self, run: int) -> bool:
        return (self.clear_stretch(run) if self.clearance else self.stretch(run)) >= self.need

    def starts(self, edge: int, ends: Iterable[End]) -> list[tuple[int, float]]:
        """The runs that the train can leave by, each with the distance to its end."""
        runs = [leaving(edge, end) for end in ends]
        return [(r, self.stretch(r ^ 1)) for r in runs if self.stretch(r ^ 1) >= self.need and r not in self.one_way]

    def goals(self, edge: int, ends: Iterable[End]) -> list[tuple[int, int]]:
        """The gates from which the train can enter the destination, each with that run."""
        runs = [entering(edge, end) for end in ends]
        arcs = [(arc, run) for run in runs if self.holds(run) for arc in self.network.arcs_along[run]]
        return [(self.network.sources[arc], run) for arc, run in arcs if arc not in self.closed]

    def close(self, names: Iterable[str], cause: str) -> None:
        for name in names:
            self.closed.update(self.network.arcs_of(name))
            self.causes[name] = cause

    def occupy(self, lookup: Lookup, occupied: Occupation) -> None:
        for word, free in occupied.items() if isinstance(occupied, Mapping) else ((w, None) for w in listed(occupied)):
            for name in lookup.edge_ids(word):
                edge = self.network.yard.edge_by_id[name]
                if (lengths := free_lengths(edge, free)) is None:
                    continue
                self.causes[name] = "occupied"
                self.impassable.update(self.network.arcs_of(name))
                if name not in self.network.number:
                    self.closed.update(self.network.arcs_of(name))
                    continue
                for run in (2 * self.network.number[name] + side for side in (0, 1)):
                    self.free[run] = min(self.stretch(run), lengths[entry_end(run) == "-"])

    def lock(self, lookup: Lookup, locked: Mapping[str, str]) -> None:
        if not isinstance(locked, Mapping):
            raise InputError("locked must give each switch its position, as in {'V2': 'straight'}")
        for word, position in locked.items():
            switch = lookup.switch(str(word))
            kept = passages_in(switch, position)
            self.close((p.id for p in switch.passages if p.id not in kept), f"locked {position}")

    def obey(self, movement: str | None) -> None:
        network = self.network
        classes = {name.casefold() for rule in network.yard.rules for name in rule.closed_to}
        for rule in network.yard.rules:
            if movement and movement.casefold() in map(str.casefold, rule.closed_to):
                self.close(rule.tracks, f"closed to {movement} movements")
            for edge in (network.number[name] for name in rule.tracks if name in network.number):
                if rule.one_way or rule.no_reversing:
                    self.no_reversing.add(edge)
                    self.causes.setdefault(network.edges[edge].id, "one-way" if rule.one_way else "not for reversing")
                if rule.one_way:
                    self.one_way.add(run := entering(edge, rule.one_way))
                    self.closed.update(network.arcs_along[run])
        # A class that no rule names is free to go anywhere, but one letter off a named one is a slip of the pen.
        if movement and movement.casefold() not in classes:
            unknown = f"no rule names the class {movement!r}{suggest(movement, sorted(classes))}"
            if get_close_matches(movement.casefold(), classes, cutoff=0.8):
                raise InputError(unknown)
            self.warnings.append(unknown)


def listed(words: Any) -> list[Any]:
    """One name, or several."""
    return [] if words is None else [words] if isinstance(words, str | int | Edge) else list(words)


def free_lengths(edge: Edge, free: Any) -> tuple[float, float] | None:
    """The free lengths from the + end and the - end, or None where the whole edge is free."""
    if free is None or free is True:
        return 0.0, 0.0
    if isinstance(free, str) or not isinstance(free, Iterable) or len(free := list(free)) != 2:
        raise InputError(f"track {edge.id} needs two free lengths, from its + end and its - end, not {free!r}")
    plus, minus = (checked_length(each, f"a free length of track {edge.id}") for each in free)
    if min(plus, minus) >= edge.length - ROUNDING and 0 < max(plus, minus) <= edge.length + ROUNDING:
        return None  # the paper's way of saying that a track is empty
    if plus + minus > edge.length + ROUNDING:
        raise InputError(
            f"track {edge.id} is {edge.length:.1f} m long, so it cannot have {plus:g} m and {minus:g} m free"
        )
    return min(plus, edge.length), min(minus, edge.length)


def passages_in(switch: Switch, position: str) -> set[str]:
    """The passages that a position leaves open: straight, left, right, curved, diverging, or a passage's id."""
    word = keyword(str(position))
    word = {"normal": "straight", "reverse": "diverging", "branch": "diverging"}.get(word, word)
    kept = {p.id for p in switch.passages if word in (p.position, keyword(p.id))}
    bent = {p.id for p in switch.passages if p.position != "straight"}
    if word in ("diverging", "curved") and (len(bent) == 1 or switch.centre):
        kept = bent
    if not kept:
        known = dict.fromkeys([*(p.position for p in switch.passages), *(p.id for p in switch.passages)])
        raise InputError(f"switch {switch.id} has no position {position!r}; it has {', '.join(known)}")
    return kept

"""Turns what a user calls a track or a switch into edges."""

import math
import re
from collections import defaultdict
from functools import cached_property
from typing import TYPE_CHECKING

from ..errors import InputError, suggest
from ..files.reading import tidy
from .model import Edge, Switch, Yard

if TYPE_CHECKING:
    from rtree.index import Index

_NUMBER = r"\s*([-+]?\d*\.?\d+(?:[eE][-+]?\d{1,2})?)\s*"
_POINT = re.compile(f"@{_NUMBER},{_NUMBER}")


class Lookup:
    def __init__(self, yard: Yard) -> None:
        self._yard = yard

    def __getstate__(self) -> dict[str, object]:
        return {"_yard": self._yard}  # an rtree comes back empty from a pickle

    def edge(self, word: object) -> Edge:
        """The edge with this id, the track with this name, or the track nearest to `@X,Y`."""
        word = word.id if isinstance(word, Edge) else str(word)
        if word in self._yard.edge_by_id:
            return self._yard.edge_by_id[word]
        found = self._tracks.get(_fold(word), [])
        if len(found) == 1:
            return found[0]
        if found:
            ids = ", ".join(edge.id for edge in found)
            raise InputError(f"{len(found)} tracks are named {word!r}; use one of their ids: {ids}")
        if word.startswith("@"):
            return self._nearest(word)
        if _fold(word).startswith("switch:"):
            raise InputError(f"{word!r} is a switch, and a track is needed here")
        if _fold(word) in self._switches:
            raise InputError(f"there is no track {word!r}; the switch of that name is switch:{word}")
        raise InputError(f"there is no track {word!r}{suggest(word, (edge.id for edge in self._yard.tracks))}")

    def switch(self, word: str) -> Switch:
        word = re.sub(r"(?i)^\s*switch:", "", word)
        if word in self._yard.switch_by_id:
            return self._yard.switch_by_id[word]
        found = self._switches.get(_fold(word), [])
        if len(found) == 1:
            return found[0]
        if found:
            ids = ", ".join(switch.id for switch in found)
            raise InputError(f"{len(found)} switches are named {word!r}; use one of their ids: {ids}")
        raise InputError(f"there is no switch {word!r}{suggest(word, self._yard.switch_by_id)}")

    def edge_ids(self, word: object) -> set[str]:
        """The ids, in both models, of a track or of all that belongs to `switch:NAME`."""
        word = word.id if isinstance(word, Edge) else str(word)
        if word in self._yard.edge_by_id or not _fold(word).startswith("switch:"):
            return {self.edge(word).id}
        return {name for passage in self.switch(word).passages for name in (passage.id, *passage.over)}

    @cached_property
    def _tracks(self) -> dict[str, list[Edge]]:
        tracks = defaultdict(list)
        for edge in self._yard.tracks:
            for key in {_fold(edge.name or edge.id), _fold(edge.id)}:
                tracks[key].append(edge)
        return tracks

    @cached_property
    def _switches(self) -> dict[str, list[Switch]]:
        switches = defaultdict(list)
        for switch in self._yard.switches:
            switches[_fold(switch.name or switch.id)].append(switch)
        return switches

    @cached_property
    def _index(self) -> "Index":
        from rtree.index import Index

        def box(edge: Edge) -> tuple[float, float, float, float]:
            xs, ys = zip(*edge.geometry)
            return min(xs), min(ys), max(xs), max(ys)

        return Index((number, box(edge), None) for number, edge in enumerate(self._yard.tracks))

    def _nearest(self, word: str) -> Edge:
        match = _POINT.fullmatch(word)
        if not match or not self._yard.tracks:
            raise InputError(f"{word!r} is not a point on a track; write it as @X,Y with decimal points")
        x, y = (float(value) * self._yard.metres_per_unit for value in match.groups())
        tracks, point = self._yard.tracks, complex(x, y)
        # The index compares boxes only, so the nearest box just bounds the search.
        reach = _distance(tracks[next(iter(self._index.nearest((x, y, x, y), 1)))], point) + 0.001
        near = sorted(self._index.intersection((x - reach, y - reach, x + reach, y + reach)))
        return min((tracks[number] for number in near), key=lambda edge: _distance(edge, point))


def _distance(edge: Edge, point: complex) -> float:
    nearest = math.inf
    for first, second in zip(edge.geometry, edge.geometry[1:]):
        start, step = complex(*first), complex(*second) - complex(*first)
        share = min(1.0, max(0.0, ((point - start) / step).real)) if step else 0.0
        nearest = min(nearest, abs(start + share * step - point))
    return nearest


def _fold(word: str) -> str:
    return tidy(word).casefold()

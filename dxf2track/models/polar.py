"""G1: each edge of G0 is a vertex with two poles, and poles are joined where a train can pass."""

from itertools import combinations
from typing import Any

from ..yard import Edge, End, Yard

Pole = tuple[Edge, End]


def transits(yard: Yard) -> list[tuple[Pole, Pole]]:
    """The edges of G1."""
    allowed = {s.centre: {frozenset(p.over) for p in s.passages} for s in yard.switches if s.centre}
    return [
        (a, b)
        for vertex, poles in yard.ends_at.items()
        for a, b in combinations(poles, 2)
        if (
            frozenset((a[0].id, b[0].id)) in allowed[vertex]
            if vertex in allowed
            else a[0].switch is None or a[0].switch != b[0].switch
        )
    ]


def polar_data(yard: Yard) -> dict[str, Any]:
    return {
        "directed": False,
        "multigraph": True,
        "graph": {},
        "nodes": [{"id": e.id, "kind": e.kind, "name": e.name, "length": e.length} for e in yard.edges],
        "edges": [
            {"source": a.id, "target": b.id, "key": key, "poles": [[a.id, a_end], [b.id, b_end]]}
            for key, ((a, a_end), (b, b_end)) in enumerate(transits(yard))
        ],
    }

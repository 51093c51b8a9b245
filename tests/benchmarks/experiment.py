"""The paper's tables 4.1 and 4.2: all pairs of directed edges that hold the train, in both models."""

import time
from itertools import permutations

import dxf2track

from ..support.places import DRAWINGS
from .measuring import head, row

LENGTHS = (0, 50, 100, 200, 300, 400, 500)
FIRST_EDGES = 100  # as in the paper, whose large yard has its first 200 vertices or 100 edges searched


def walks(yard, model, length):
    """Each edge has two directions. A walk leaves by the end that its direction runs to, and enters by the other."""
    edges = (yard.graph_edges if model == "graph" else yard.edges)[:FIRST_EDGES]
    runs = [(edge.id, way) for edge in edges if edge.length >= length for way in ("+-", "-+")]
    return [(a, b, length, a_way[1], b_way[0]) for (a, a_way), (b, b_way) in permutations(runs, 2)]


def run():
    head("Yard", "Model", "Train, m", "Walks", "Found", "Total, s", "ms a walk")
    for name in ("paper-2-1", "hump-yard"):
        yard = dxf2track.load(DRAWINGS / f"{name}.dxf")
        for model in ("digraph", "graph"):
            router = dxf2track.Router(yard, model)
            for length in LENGTHS:
                moves, found, start = walks(yard, model, length), 0, time.perf_counter()
                for move in moves:
                    try:
                        router.route(*move)
                        found += 1
                    except dxf2track.NoRoute:
                        pass
                seconds = time.perf_counter() - start
                row(
                    name,
                    model,
                    length,
                    len(moves),
                    found,
                    f"{seconds:.2f}",
                    f"{seconds * 1000 / max(len(moves), 1):.2f}",
                )

"""G2: two vertices for each edge of G0, and transit and reverse arcs by the paper's table 2.1."""

from typing import Any

from ..files.reading import checked_length
from ..yard import Yard
from .polar import transits

_LEAVING = {"+": 1, "-": 2}  # the direction that leaves an edge by an end
_ENTERING = {"+": 2, "-": 1}


def digraph_data(yard: Yard, length: float = 0) -> dict[str, Any]:
    length = checked_length(length, "the train's length")
    nodes = [
        {
            "id": f"{edge.id}/{direction}",
            "edge": edge.id,
            "direction": direction,
            "kind": edge.kind,
            "name": edge.name,
            "length": edge.length,
            "estimated": edge.estimated,
        }
        for edge in yard.edges
        for direction in (1, 2)
    ]
    arcs = []
    for pair in transits(yard):
        for (before, leave), (after, enter) in (pair, pair[::-1]):
            entered = f"{after.id}/{_ENTERING[enter]}"
            arcs.append((f"{before.id}/{_LEAVING[leave]}", entered, "transit", before.length))
            if after.switch is None:
                arcs.append((entered, f"{before.id}/{_ENTERING[leave]}", "reverse", length))
    edges = [{"source": a, "target": b, "kind": kind, "weight": weight} for a, b, kind, weight in arcs]
    return {
        "directed": True,
        "multigraph": False,
        "graph": {"train_length": length},
        "nodes": nodes,
        "edges": edges,
    }

import json
from collections import Counter

import networkx as nx
import pytest

from dxf2track import load, to_digraph, to_graph
from dxf2track.models.polar import transits


def test_the_papers_figures(paper):
    graph, digraph = to_graph(paper), to_digraph(paper, length=120)
    assert (len(graph), graph.number_of_edges(), len(graph.graph["forbidden_turns"])) == (22, 24, 7)
    assert (len(digraph), digraph.number_of_edges(), len(transits(paper))) == (50, 78, 27)
    assert {arc["weight"] for *_, arc in digraph.edges(data=True) if arc["kind"] == "reverse"} == {120}


def test_each_kind_of_switch(station):
    graph = to_graph(station).graph
    shapes = {
        s["kind"]: (
            sum(e.switch == s["id"] for e in station.edges),
            len(s["edges"]),
            sum(a in s["edges"] for a, _ in graph["forbidden_turns"]),
        )
        for s in graph["switches"]
    }
    assert shapes == {
        "turnout": (2, 2, 1),
        "three_way": (3, 3, 3),
        "crossing": (4, 2, 0),
        "single_slip": (4, 3, 2),
        "double_slip": (4, 4, 4),
    }
    assert all(edge.geometry[0] < edge.geometry[-1] for edge in station.edge_by_id.values())


@pytest.mark.parametrize("name", ["fig-2-1", "fig-3-2"])
def test_against_the_expected_models(shared, name):
    def expected(model):
        return nx.node_link_graph(
            json.loads((shared / "cases" / f"{name}.{model}.json").read_text(encoding="utf-8")), edges="edges"
        )

    def lines(graph):
        return Counter(
            (e["kind"], e["name"], round(e["length"], 2), *map(tuple, (e["geometry"][0], e["geometry"][-1])))
            for *_, e in graph.edges(data=True)
        )

    def same_vertex(a, b):
        return (a["direction"], round(a["length"], 2), a["kind"] == "track" and a["edge"]) == (
            b["direction"],
            round(b["length"], 2),
            b["kind"] == "track" and b["edge"],
        )

    yard = load(shared / "cases" / f"{name}.dxf")
    assert lines(to_graph(yard)) == lines(expected("graph"))
    assert nx.is_isomorphic(to_digraph(yard), expected("digraph"), same_vertex, lambda a, b: a["kind"] == b["kind"])

"""The router beside general shortest-path libraries on the exported digraph, and the route table."""

import contextlib
import random
import tempfile
import time
from pathlib import Path

import networkx as nx
import rustworkx as rx

import dxf2track

from ..support.places import DRAWINGS, SHARED
from .measuring import TOOL, head, once, row

REAL = SHARED / "yards" / "koeln-gremberg-blocks.dxf"
PLAN = REAL if REAL.exists() else DRAWINGS / "hump-yard.dxf"
LENGTHS = (0, 50, 100, 200, 300, 400, 500)
MOVES, ROUNDS, SAMPLE = 700, 3, 2000


def run():
    yard, chance = dxf2track.load(PLAN), random.Random(1)
    long = [track.id for track in yard.tracks if track.length >= max(LENGTHS)]
    moves = [
        (*chance.sample(long, 2), chance.choice(LENGTHS), chance.choice("+-"), chance.choice("+-"))
        for _ in range(MOVES)
    ]
    # The peers get a digraph for each length beforehand, outside the clock, and ignore whether the train fits.
    digraphs = {length: dxf2track.to_digraph(yard, length) for length in LENGTHS}
    compiled = {length: rx.networkx_converter(digraph) for length, digraph in digraphs.items()}
    number = {node: n for n, node in enumerate(digraphs[0])}

    def ends(origin, destination, leave, enter):
        return f"{origin}/{1 if leave == '+' else 2}", f"{destination}/{2 if enter == '+' else 1}"

    def networkx(origin, destination, length, *signs):
        with contextlib.suppress(nx.NetworkXNoPath):
            nx.dijkstra_path(digraphs[length], *ends(origin, destination, *signs))

    def rustworkx(origin, destination, length, *signs):
        first, last = (number[node] for node in ends(origin, destination, *signs))
        rx.dijkstra_shortest_paths(compiled[length], first, last, weight_fn=lambda arc: arc["weight"])

    def own(model):
        router = dxf2track.Router(yard, model)

        def ask(*move):
            with contextlib.suppress(dxf2track.NoRoute):
                router.route(*move)

        return ask

    solvers = {
        "networkx.dijkstra_path": networkx,
        "rustworkx": rustworkx,
        "dxf2track, graph": own("graph"),
        "dxf2track, digraph": own("digraph"),
    }
    times = dict.fromkeys(solvers, float("inf"))
    for name, solve in [*solvers.items()] * ROUNDS:
        start = time.perf_counter()
        for move in moves:
            solve(*move)
        times[name] = min(times[name], (time.perf_counter() - start) / MOVES)
    print(f"{PLAN.stem}: {MOVES} random moves between its {len(long)} tracks of 500 m or more\n")
    head("Router", "ms a query", "times as fast as networkx")
    for name, seconds in times.items():
        row(name, f"{seconds * 1000:.2f}", f"{times['networkx.dijkstra_path'] / seconds:.1f}")


def table():
    with tempfile.TemporaryDirectory() as out:
        seconds, memory = once([*TOOL, "table", PLAN, "-o", path := Path(out, "routes.sqlite")])
        yard, chance = dxf2track.load(PLAN), random.Random(1)
        router, names, same = dxf2track.Router(yard), [track.id for track in yard.tracks], 0

        def distance(source, move):
            with contextlib.suppress(dxf2track.NoRoute):
                return source.route(*move).distance

        with dxf2track.RouteTable(path, yard) as stored:
            for _ in range(SAMPLE):
                move = (chance.choice(names), chance.choice(names), 0, chance.choice("+-"), chance.choice("+-"))
                same += distance(stored, move) == distance(router, move)
        print(f"{PLAN.stem}, {2 * len(names):,} track ends: {seconds:.0f} s, {memory:.0f} MB of memory, ", end="")
        print(f"{path.stat().st_size / 1e6:.0f} MB on disk; {same} of {SAMPLE} sampled moves equal single queries")

"""The router beside general shortest-path libraries on the exported digraph, and the route table."""

import contextlib
import random
import shlex
import tempfile
import time
from itertools import product
from pathlib import Path
from statistics import median

import networkx as nx
import rustworkx as rx

import dxf2track

from ..support.places import DRAWINGS, SHARED
from .measuring import TOOL, head, once, ratio, row, side_by_side

REAL = SHARED / "yards" / "koeln-gremberg-blocks.dxf"
PLAN = REAL if REAL.exists() else DRAWINGS / "hump-yard.dxf"
LENGTHS = (0, 50, 100, 200, 300, 400, 500)
MODELS = ("graph", "digraph")
MOVES, ROUNDS, SAMPLE = 700, 5, 2000
CASES = SHARED / "cases" / "routing"
TURNING = "route --from A --to A --leave - --enter - --arrive forwards"
HARD = {
    CASES / "fork.dxf": ["route --from A --to H --length 100 --occupied B=300,0 --clearance"],
    CASES / "wye.dxf": ["route --from E --to Base --leave - --enter - --clearance"],
    CASES / "balloon.dxf": [f"{TURNING} --length 894 --clearance"],
    CASES / "split-twice.dxf": ["route --from West --to East --via 3 --length 900 --overhang"],
    CASES / "split-once.dxf": ["signal-routes"],
    CASES / "throat.dxf": [
        f"{TURNING} --length 700",
        f"{TURNING} --length 1500 --via t5 --overhang",
        f"{TURNING} --length 400 --alternatives 9",
        "route --from A --to B --length 2400",
        "table --length 700 -o OUT/routes.sqlite",
        "table --length 0 --length 450 --length 2400 -o OUT/routes.sqlite",
    ],
    REAL: [
        "route --from 911 --to 1110 --length 100 --alternatives 9",
        "route --from 911 --to 1110 --length 900 --via 956 --via 1116 --overhang",
    ],
}


def run():
    yard, chance = dxf2track.load(PLAN), random.Random(1)
    long = [track.id for track in yard.tracks if track.length >= max(LENGTHS)]
    given = [
        (*chance.sample(long, 2), chance.choice(LENGTHS), chance.choice("+-"), chance.choice("+-"))
        for _ in range(MOVES)
    ]
    moves = {"given": given, "free": [(*move[:3], None, None) for move in given]}
    solvers = {**_peers(yard), **{f"dxf2track, {model}": _own(yard, model) for model in MODELS}}
    seconds = {(name, ends): [] for name in solvers for ends in moves}
    for name, ends in [*seconds] * ROUNDS:
        start = time.process_time()
        for move in moves[ends]:
            solvers[name](*move)
        seconds[name, ends].append(time.process_time() - start)
    print(f"{PLAN.stem}: {MOVES} random moves between its {len(long)} tracks of 500 m or more\n")
    head("Router", *(f"{title}, ends {ends}" for ends in moves for title in ("ms", "Of networkx's time")))
    for name in solvers:
        cells = []
        for ends in moves:
            shares = [own / peer for own, peer in zip(seconds[name, ends], seconds["networkx", ends])]
            cells += [f"{median(seconds[name, ends]) * 1000 / MOVES:.2f}", f"{median(shares):.3f}"]
        row(name, *cells)


def _own(yard, model):
    router = dxf2track.Router(yard, model)

    def ask(*move):
        with contextlib.suppress(dxf2track.NoRoute):
            router.route(*move)

    return ask


def _peers(yard):
    """They get a digraph for each length beforehand, outside the clock, and ignore whether the train fits.

    For free ends each track has a node that leads to both of its directions, and one that both lead to.
    """
    digraphs = {length: dxf2track.to_digraph(yard, length) for length in LENGTHS}
    joined = {length: digraph.copy() for length, digraph in digraphs.items()}
    for digraph, track, direction in product(joined.values(), yard.tracks, (1, 2)):
        node = f"{track.id}/{direction}"
        digraph.add_weighted_edges_from([((track.id, "from"), node, 0), (node, (track.id, "to"), 0)])
    graphs = {"given": digraphs, "free": joined}
    compiled = {ends: {length: rx.networkx_converter(g) for length, g in each.items()} for ends, each in graphs.items()}
    number = {node: n for n, node in enumerate(joined[0])}

    def nodes(origin, destination, leave, enter):
        if leave is None:
            return "free", (origin, "from"), (destination, "to")
        return "given", f"{origin}/{1 if leave == '+' else 2}", f"{destination}/{2 if enter == '+' else 1}"

    def networkx(origin, destination, length, *signs):
        ends, first, last = nodes(origin, destination, *signs)
        with contextlib.suppress(nx.NetworkXNoPath):
            nx.dijkstra_path(graphs[ends][length], first, last)

    def rustworkx(origin, destination, length, *signs):
        ends, first, last = nodes(origin, destination, *signs)
        rx.dijkstra_shortest_paths(compiled[ends][length], number[first], number[last], lambda arc: arc["weight"])

    return {"networkx": networkx, "rustworkx": rustworkx}


def hard():
    """The slowest kinds of query that are known, each as a whole process beside converting its yard."""
    head("Yard", "Query", *(f"Of `convert`'s time, {model}" for model in MODELS))
    for plan, queries in HARD.items():
        if not plan.exists():
            print(f"{plan.name} is absent")
            continue
        with tempfile.TemporaryDirectory() as out:
            commands = {"convert": [*TOOL, "convert", plan, "-o", out]}
            for query, model in product(queries, MODELS):
                name, *options = (word.replace("OUT", out) for word in shlex.split(query))
                in_model = [] if name == "signal-routes" else ["--model", model]
                commands[query, model] = [*TOOL, name, plan, *options, *in_model]
            runs = side_by_side(commands, rounds=3)
        for query in queries:
            row(plan.stem, f"`{query}`", *(ratio(runs[query, model], runs["convert"]) for model in MODELS))


def table():
    with tempfile.TemporaryDirectory() as out:
        seconds, _, memory, _ = once([*TOOL, "table", PLAN, "-o", path := Path(out, "routes.sqlite")])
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

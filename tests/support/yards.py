"""Random small yards, as lines, with the switches that they were given."""

import json
import random
from collections import Counter
from dataclasses import replace

from dxf2track.yard import BufferStop, Signal

from .plans import Plan, arc, balloon

GAP = 5j  # between tracks


def random_lines(seed, loops=True):
    """Two or three parallel lines, with something between them in each of a few bays."""
    chance = random.Random(seed)
    rows, lines, made = chance.choice((2, 3)), [], Counter()
    x = chance.choice((20, 60, 150))
    for _ in range(chance.randint(2, 4)):
        row = chance.randrange(rows - 1)
        low, high = x + row * GAP, x + (row + 1) * GAP
        what = chance.choice(["up", "down", "scissors", "toe to toe", "slip", "slip"][: 6 if rows == 3 else 4])
        if what in ("up", "scissors"):
            lines.append([low, high + 40])
        if what in ("down", "scissors"):
            lines.append([high, low + 40])
        if what == "toe to toe":
            lines += [[low, high + 40], [high + 42, low + 82]]
        if what == "slip":
            centre, curves = x + 40 + GAP, chance.randrange(3)
            lines += [[x, x + 80 + 2 * GAP], [centre - 8, centre + 8 + 1j], [centre - 8 - 1j, centre + 8]][: 1 + curves]
            made[("crossing", "single_slip", "double_slip")[curves]] += 1
        made["turnout"] += 4 if what in ("scissors", "toe to toe") else 2
        made["crossing"] += what == "scissors"
        x += 82 + chance.choice((15, 45, 120))
    lines += [[row * GAP, x + row * GAP - 5 * row] for row in range(rows)]
    extra = chance.choice(("balloon", "wye", "three-way", None)) if loops else None
    if extra == "balloon":
        lines += [[x, x + 30], balloon(x + 30, chance.choice((8, 15)))]
        made["turnout"] += 1
    elif extra == "wye":  # two quarter circles south of the lowest line, and a stub from where they meet
        lines += [[x, x + 60 + chance.choice((10, 90))], arc(x - 30j, 30, 90, 0), arc(x + 60 - 30j, 30, 90, 180)]
        lines.append([x + 30 - 30j, x + 30 - 30j - chance.choice((25j, 110j))])
        made["turnout"] += 3
    elif extra == "three-way":
        lines += [[x, x + 100], [x, x + 80 + 8j], [x, x + 120 - 12j]]
        made["three_way"] += 1
    return lines, dict(+made)


def random_yard(seed, profile=None):
    return Plan(*random_lines(seed)[0]).load(profile, units="m")


def random_rules(chance):
    """Operating rules for the oracle, and as a profile."""
    effects = [{"closed_to": ["engine"]}, {"one_way": chance.choice("+-")}, {"no_reversing": True}]
    rules = [{"track": f"t{chance.randint(1, 6)}"} | effect for effect in effects if chance.random() < 0.3]
    profile = "".join(
        f'[[rule]]\ntracks = ["{rule["track"]}"]\n'
        + "".join(f"{k} = {json.dumps(v)}\n" for k, v in rule.items() if k != "track")
        for rule in rules
    )
    return rules, profile


def equipped(yard, chance):
    """The yard with signals, some buffer stops, and two or three tracks in a row named W. Also the runs of W."""

    def eastwards(edges, vertex):  # which leaves out loops, where one name would not make one track
        return [e for e in edges if e.plus == vertex and e.geometry[-1][0] - e.geometry[0][0] > 0.98 * e.length]

    passages = [edge for edge in yard.graph_edges if edge.switch]
    row = [chance.choice([track for track in yard.tracks if eastwards([track], track.plus)])]
    for _ in range(chance.randint(1, 2)):
        ways = [
            [way, track] for way in eastwards(passages, row[-1].minus) for track in eastwards(yard.tracks, way.minus)
        ]
        row += chance.choice(ways or [[]])
    runs = [(edge.id, "+") for edge in row]
    parts = {name for name, _ in runs[::2]} if len(runs) > 1 else set()
    signals = [
        Signal(track.id, round(chance.random() * track.length, 2), chance.choice("+-"), 0, 0, f"S{number}")
        for number, track in enumerate(chance.choices(yard.tracks, k=7))
    ]
    stops = [BufferStop(edge.id, end, 0, 0) for edge, end in yard.free_ends if chance.random() < 0.5]
    edges = tuple(replace(edge, name="W") if edge.id in parts else edge for edge in yard.edges)
    return replace(yard, edges=edges, signals=tuple(signals), buffer_stops=tuple(stops)), {"W": runs} if parts else {}

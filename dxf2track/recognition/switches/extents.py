"""Decides where each switch ends, and so what is left between switches as tracks."""

from collections import Counter

from ...geometry import Line
from ...yard import KINDS
from ..ink import Ink, is_leg
from ..network.arms import Arm, Node, links_of
from ..settings import MAX_SYMBOL, Settings, Strokes
from .junctions import Junction
from .model import LaidSwitch, Layout, Point, Track, beside, straight_on

FROG = 1.5  # m between two centrelines where their inner rails cross
LEG = (2.0, 30.0)  # m: the least and the most that a switch without a block reaches
SHARE = 1 / 3  # of a link, at most, so that a track remains
MIN_TRACK = 3.0  # m: switches without blocks adjoin when there is less between them
MAX_IN_BLOCK = 9  # junctions: a scissors with four slips is the most that is drawn as one block


def lay_out(nodes: list[Node], junctions: list[Junction], ink: Ink, strokes: Strokes, settings: Settings) -> Layout:
    _find_blocks(junctions, ink, strokes, settings)
    tracks, ports, bodies = [], {}, dict[tuple[Junction, int], Line | None]()
    port_of = {arm: (each, port) for each in junctions for port, arm in enumerate(each.arms) if arm}
    claims = {arm: _claim(junction, port, arm, strokes) for arm, (junction, port) in port_of.items()}
    for junction in junctions:
        for port in (port for port, arm in enumerate(junction.arms) if arm is None):
            ports[junction, port] = Point(junction.stems[port].end(1) if port in junction.stems else junction.at)
    for start in links_of(nodes):
        arms = (start, start.far)
        if any(arm not in port_of and len(arm.node.arms) > 1 and arm.node is not arm.far.node for arm in arms):
            continue  # it is inside a slip or a three-way
        owners = [port_of[arm][0] if arm in port_of else None for arm in arms]
        taken, has_track = _divide(start.length, [claims.get(arm, 0.0) for arm in arms], owners, settings)
        first = Point(start.point(taken[0]))
        ring = not any(owners) and start.node is start.far.node
        ends = (first, Point(start.far.point(taken[1])) if has_track and not ring else first)
        if has_track:
            tracks.append(Track(start.line.cut(taken[0], start.length - taken[1]), ends))
        for arm, length, point in zip(arms, taken, ends):
            if arm in port_of:
                junction, port = port_of[arm]
                ports[junction, port], bodies[junction, port] = point, arm.first(length)
    switches = [
        LaidSwitch(
            each.kind,
            each.at,
            tuple(ports[each, port] for port in range(len(each.arms))),
            each.stems,
            tuple(bodies.get((each, port)) for port in range(len(each.arms))),
            each.curves,
            -toe.heading(1.0) if (toe := each.arms[0]) and toe.length and not KINDS[each.kind].centred else None,
            tuple(arm.source for arm in each.arms if arm),
            each.block,
            each.name,
            each.stated,
        )
        for each in junctions
    ]
    return Layout(tuple(switches), tuple(tracks), strokes)


def _find_blocks(junctions: list[Junction], ink: Ink, strokes: Strokes, settings: Settings) -> None:
    for junction in junctions:
        ports = range(0 if KINDS[junction.kind].centred else 1, len(junction.arms))
        sources = [
            junction.stems[port].sources[0] if port in junction.stems else arm.source
            for port in ports
            if (arm := junction.arms[port])
        ]
        # A wedge shows where a switch is, but not where it ends.
        symbols = {None if is_leg(strokes[source]) else strokes[source].symbol for source in sources}
        junction.block = symbols.pop() if len(symbols) == 1 else None
    counts = Counter(junction.block for junction in junctions)
    for junction in junctions:
        if junction.block is not None and (
            counts[junction.block] > MAX_IN_BLOCK
            or ink.symbol_sizes[junction.block] * settings.scale.metres > MAX_SYMBOL
        ):
            junction.block = None


def _claim(junction: Junction, port: int, arm: Arm, strokes: Strokes) -> float:
    """How much of an arm the switch would take, with no neighbour in the way."""
    if junction.block is not None:
        line = arm.outward()
        outside = (i for i, source in enumerate(line.sources) if strokes[source].symbol != junction.block)
        return line.marks[next(outside, -1)]
    if KINDS[junction.kind].centred:
        if port in junction.stems:
            return 0.0
        if junction.stems:
            return junction.stems[straight_on(port)].length if straight_on(port) in junction.stems else LEG[0]
        others = [junction.arms[beside(port)]]
    elif port == 0:
        return 0.0
    else:
        others = [other for other in junction.legs if other is not arm and other.node is arm.node]
    return max((_to_frog(arm, other) for other in others if other), default=LEG[1] / 2)


def _to_frog(a: Arm, b: Arm) -> float:
    distance, shorter = LEG[1] / 2, min(a.length, b.length)
    for _ in range(2):
        at = min(distance, shorter)
        distance = min(max(at * FROG / max(abs(a.point(at) - b.point(at)), 1e-9), LEG[0]), LEG[1])
    return distance


def _divide(
    length: float, claims: list[float], owners: list[Junction | None], settings: Settings
) -> tuple[list[float], bool]:
    """What each end's switch takes of a link, and whether a track is left between."""
    firm = [owner is not None and owner.block is not None for owner in owners]
    taken = [claim if fixed else min(claim, length * SHARE) for claim, fixed in zip(claims, firm)]
    left = length - sum(taken)
    if not any(owners):
        return taken, True
    if owners[0] is owners[1]:  # a loop back into the same switch
        return [min(each, length * SHARE) for each in taken], True
    if left > settings.reach and (any(firm) or not all(owners) or not any(claims) or length >= MIN_TRACK):
        return taken, True
    weights = taken if any(taken) else [float(owner is not None) for owner in owners]
    return [length * weight / sum(weights) for weight in weights], False

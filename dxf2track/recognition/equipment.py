"""Puts the symbols on the layout: switch markers, signals, buffer stops and turntables."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ..drawing import Drawing, Label, Stroke, Symbol
from ..geometry import Segments, close_pairs, dot, unit
from ..yard import KINDS
from .extents import Layout, Track
from .matching import match
from .settings import Settings
from .symbols import BESIDE_POINT, BESIDE_TRACK, Role, names_in_attributes

MARKER_REACH = 15.0  # m: a marker may stand at the toe, and the lines part further on
MARKED = 0.8  # of the switches: where so many have a symbol, one without is odd
BAR = 0.5  # m from a track's end to a bar across it
TURNTABLE = (4.0, 25.0)  # m of radius


@dataclass(eq=False)
class Post:
    """A signal in the making."""

    symbol: Symbol
    track: Track
    along: float
    forwards: bool  # it governs trains that run the way that the track's line does
    lamp: complex
    name: str | None = None


@dataclass
class Equipment:
    signals: list[Post] = field(default_factory=list)
    buffer_stops: dict[tuple[Track, int], str] = field(default_factory=dict)  # with the handle of each
    labels: list[Label] = field(default_factory=list)  # attributes that name no symbol, and so may name a track


def place_equipment(
    drawing: Drawing,
    layout: Layout,
    roles: dict[str, Role],
    tracks: Segments,
    marks: list[Stroke],
    settings: Settings,
) -> Equipment:
    def having(role: str) -> list[int]:
        return [n for n, symbol in enumerate(drawing.symbols) if roles[symbol.block].role == role]

    equipment = Equipment()
    equipment.labels = [a for n in having("other") for a in drawing.symbols[n].attributes if not a.hidden]
    equipment.labels += _mark_switches(drawing, having("switch"), layout, settings)
    equipment.signals = _signals([drawing.symbols[n] for n in having("signal")], roles, layout, tracks, settings)
    equipment.buffer_stops = _buffer_stops([drawing.symbols[n] for n in having("buffer_stop")], marks, layout, settings)
    _turntables(drawing, layout, settings)
    return equipment


def _mark_switches(drawing: Drawing, numbers: list[int], layout: Layout, settings: Settings) -> list[Label]:
    """Names the switches from their symbols. Returns the attributes of blocks that hold several."""
    junctions, symbols, known = layout.junctions, drawing.symbols, set(numbers)
    for junction in junctions:
        junction.marker = junction.block
        if junction.block is None:  # a block may hold only the branch
            owners = (settings.strokes[arm.source].symbol for arm in junction.arms if arm)
            junction.marker = next((owner for owner in owners if owner in known), None)
    held = Counter(junction.marker for junction in junctions)
    loose = [n for n in numbers if n not in held]
    bare = [junction for junction in junctions if junction.marker is None]
    points = [symbols[n].at * settings.metres_per_unit for n in loose]
    pairs = zip(*(each.tolist() for each in close_pairs(points, [each.at for each in bare], MARKER_REACH)))
    # Costs grow ever more slowly, so that a stray symbol cannot push a row of good ones along.
    costs = {(i, j): d**0.5 for i, j, d in pairs if d <= BESIDE_POINT or bare[j].kind != "crossing"}
    matched = match(costs, MARKER_REACH**0.5 + 0.1)
    for i, j in matched.items():
        bare[j].marker = loose[i]
    names = names_in_attributes([symbols[n] for n in numbers])
    for junction in junctions:
        if junction.marker is not None and held[junction.marker] < 2 and symbols[junction.marker] in names:
            junction.name = junction.name or names[symbols[junction.marker]].text
    placed = {junction.marker for junction in junctions} - {None}
    placed |= {symbols[n].parent for n in numbers if n in placed} - {None}
    for i, n in enumerate(loose):
        if n not in placed and symbols[n].parent not in placed:  # one symbol may be made of several blocks
            name = names[symbols[n]].text if symbols[n] in names else symbols[n].block
            message = f"the symbol of switch {name} stands where no lines part"
            settings.report.add("stray-symbol", message, points[i], layer=symbols[n].layer, handles=[symbols[n].handle])
    _report_unmarked(layout, settings)
    return [a for n in numbers if held[n] > 1 for a in symbols[n].attributes if not a.hidden]


def _report_unmarked(layout: Layout, settings: Settings) -> None:
    switches = [junction for junction in layout.junctions if junction.kind != "crossing"]
    unmarked = [junction for junction in switches if junction.marker is None]
    if len(unmarked) <= max(1 if len(switches) > 2 else 0, (1 - MARKED) * len(switches)):
        for junction in unmarked:
            strokes = [settings.strokes[arm.source] for arm in junction.arms if arm]
            settings.report.add(
                "missing-symbol",
                f"a {KINDS[junction.kind].word} has no symbol, as the other {len(switches) - len(unmarked)} have",
                junction.at,
                layer=strokes[0].style.layer,
                handles=[stroke.handle for stroke in strokes],
            )


def _signals(
    symbols: list[Symbol], roles: dict[str, Role], layout: Layout, tracks: Segments, settings: Settings
) -> list[Post]:
    metres, names = settings.metres_per_unit, names_in_attributes(symbols)
    hits = tracks.near([symbol.at * metres for symbol in symbols], BESIDE_TRACK).nearest()
    found = {number: (layout.tracks[track], along) for number, track, _, along in hits.rows()}
    posts = []
    for number, symbol in enumerate(symbols):
        name = names[symbol].text if symbol in names else None
        if number in found:
            track, along = found[number]
            lamp, facing = _facing(symbol)
            posts.append(Post(symbol, track, along, dot(facing, track.line.direction(along)) >= 0, lamp * metres, name))
        elif roles[symbol.block].sure:
            _report_stray(f"signal {name or symbol.block} stands beside no track", symbol, settings)
    return posts


def _facing(symbol: Symbol) -> tuple[complex, complex]:
    """A signal is drawn as if laid down in the direction of travel: from its foot to its lamp."""
    lamps = [(s.points[0] + s.points[len(s.points) // 2]) / 2 for s in symbol.strokes if s.circle]
    post = [point for stroke in symbol.strokes if not stroke.circle for point in stroke.points]
    if not lamps:
        return symbol.at, symbol.direction
    lamp = sum(lamps) / len(lamps)
    lean = dot(lamp - (sum(post) / len(post) if post else symbol.at), symbol.direction)
    if abs(lean) > 1e-6:
        return lamp, symbol.direction * lean
    upright = lamp - (sum(post) / len(post) if post else lamp)
    return lamp, upright or symbol.direction


def _buffer_stops(
    symbols: list[Symbol], marks: list[Stroke], layout: Layout, settings: Settings
) -> dict[tuple[Track, int], str]:
    ends = layout.free_ends()
    points = [track.line.end(end) for track, end in ends]
    stops = {}
    bars = Segments([[point * settings.metres_per_unit for point in mark.points] for mark in marks])
    hits = bars.near(points, max(BAR, settings.reach))
    for number, segment, mark in zip(hits.point.tolist(), hits.segment.tolist(), hits.line.tolist()):
        track, end = ends[number]
        across = abs(dot(track.line.outward(end, 1), bars.direction[segment])) < 0.2
        if across:
            stops[track, end] = marks[mark].handle
    places = [symbol.at * settings.metres_per_unit for symbol in symbols]
    near = zip(*(each.tolist() for each in close_pairs(places, points, BESIDE_POINT)))
    matched = match({(i, j): distance for i, j, distance in near}, 2 * BESIDE_POINT)
    for number, symbol in enumerate(symbols):
        if number in matched:
            stops[ends[matched[number]]] = symbol.handle
        else:
            _report_stray("a buffer stop stands at no track's end", symbol, settings)
    return stops


def _turntables(drawing: Drawing, layout: Layout, settings: Settings) -> None:
    metres = settings.metres_per_unit
    circles = [
        s
        for s in drawing.strokes
        if s.circle and TURNTABLE[0] <= abs(s.points[1] - s.points[0]) * metres / 2 <= TURNTABLE[1]
    ]
    centres = np.array([(s.points[0] + s.points[1]) / 2 * metres for s in circles], complex)
    radii = np.array([abs(s.points[1] - s.points[0]) / 2 * metres for s in circles])
    ends = layout.free_ends()
    roads: Counter[int] = Counter()
    for i, j, distance in zip(*close_pairs(centres, [track.line.end(end) for track, end in ends], radii + 1)):
        track, end = ends[j]
        roads[int(i)] += (
            distance > radii[i] - 1 and dot(track.line.outward(end, 1), unit(centres[i] - track.line.end(end))) > 0.99
        )
    seen: list[complex] = []
    for i, count in sorted(roads.items()):
        if count and all(abs(centres[i] - other) > TURNTABLE[0] for other in seen):
            seen.append(centres[i])
            settings.report.add(
                "turntable",
                f"{count} track(s) end at a turntable of {2 * radii[i]:.1f} m",
                centres[i],
                layer=circles[i].style.layer,
                handles=[circles[i].handle],
                measured=2 * radii[i],
            )


def _report_stray(message: str, symbol: Symbol, settings: Settings) -> None:
    at = symbol.at * settings.metres_per_unit
    settings.report.add("stray-equipment", message, at, layer=symbol.layer, handles=[symbol.handle])

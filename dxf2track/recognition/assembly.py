"""Numbers the vertices and edges, gives edges their signed ends, and freezes the layout as a yard."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import count
from typing import Any

from ..drawing import Drawing
from ..errors import suggest
from ..geometry import Line, angle, unit
from ..yard import KINDS, BufferStop, Edge, End, Passage, Signal, Switch, Vertex, Yard
from .equipment import Equipment
from .extents import Layout, Point, Track
from .junctions import Junction
from .levels import Levels
from .settings import Settings

STRAIGHTER = 0.5  # a leg that turns by less than this share of the other's angle is the straight one


def assemble(
    drawing: Drawing, layout: Layout, equipment: Equipment, levels: Levels, stretch: float, settings: Settings
) -> Yard:
    """`stretch` turns the working coordinates of a schematic into those of its final scale."""
    return _Assembly(drawing, layout, levels, stretch, settings).yard(equipment)


def give_lengths(layout: Layout, settings: Settings) -> None:
    """Applies the lengths that the user lists by a track's name or id."""
    entries = [entry for entry in settings.profile.length if entry.track]
    tracks = _in_order(layout.tracks) if entries else []
    by_id = {name.casefold(): track for track, name in zip(tracks, _ids(tracks, "t"))}
    for entry in entries:
        if track := by_id.get(str(entry.track).casefold()):
            track.given = entry.metres
        else:
            hint = suggest(str(entry.track), _ids(tracks, "t"))
            settings.report.add(
                "unused-override", f"a length is given for track {entry.track!r}, and there is none{hint}"
            )


def _in_order(tracks: list[Track]) -> list[Track]:
    middles = {track: track.line.at(track.line.length / 2) for track in tracks}
    return sorted(tracks, key=lambda track: (round(middles[track].real, 3), middles[track].imag))


class _Assembly:
    def __init__(self, drawing: Drawing, layout: Layout, levels: Levels, stretch: float, settings: Settings) -> None:
        self._levels = levels
        self._drawing, self._layout, self._stretch, self._settings = drawing, layout, stretch, settings
        self._centres = {j: Point(j.at) for j in layout.junctions if KINDS[j.kind].centred}
        ends = [end for track in layout.tracks for end in track.ends]
        points = dict.fromkeys([*ends, *layout.ports.values(), *self._centres.values()])
        ordered = sorted(points, key=lambda point: self._xy(point.at))
        self._vertices = {point: Vertex(f"v{n}", *self._xy(point.at)) for n, point in enumerate(ordered, 1)}
        self._taken: set[str] = set()

    def yard(self, equipment: Equipment) -> Yard:
        tracks = _in_order(self._layout.tracks)
        edges = {track: self._track(track, name) for track, name in zip(tracks, _ids(tracks, "t"))}
        self._taken = {edge.id for edge in edges.values()}
        junctions = sorted(self._layout.junctions, key=lambda junction: self._xy(junction.at))
        switches = [self._switch(junction, name) for junction, name in zip(junctions, _ids(junctions, "s"))]
        signals = []
        for post in equipment.signals:
            edge, line = edges[post.track], post.track.line
            towards = self._sign(post.track, post.forwards)
            share = post.along / line.length if self._sign(post.track, 0) == "+" else 1 - post.along / line.length
            x, y = self._xy(post.symbol.at * self._settings.metres_per_unit)
            signals.append(Signal(edge.id, round(share * edge.length, 3), towards, x, y, post.name, post.symbol.handle))
        stops = [
            BufferStop(edges[track].id, self._sign(track, end), *self._xy(track.line.end(end)), handle)
            for (track, end), handle in equipment.buffer_stops.items()
        ]
        return Yard(
            tuple(self._vertices.values()),
            (*edges.values(), *(edge for _, own in switches for edge in own)),
            tuple(switch for switch, _ in switches),
            tuple(sorted(signals, key=lambda signal: (signal.x, signal.y))),
            tuple(sorted(stops, key=lambda stop: (stop.x, stop.y))),
        )

    def _xy(self, point: complex) -> tuple[float, float]:
        return round(point.real * self._stretch * 1000) / 1000, round(point.imag * self._stretch * 1000) / 1000

    def _sign(self, track: Track, end: int) -> End:
        turned = self._xy(track.line.end(1)) < self._xy(track.line.end(0))
        return "+" if bool(end) == turned else "-"

    def _edge(self, key: str, line: Line, ends: Sequence[Point], length: float | None = None, **rest: Any) -> Edge:
        first, last = (self._vertices[end] for end in ends)
        geometry = [(first.x, first.y)]
        for point in map(self._xy, line.points[1:-1]):
            if point != geometry[-1] and point != (last.x, last.y):
                geometry.append(point)
        geometry.append((last.x, last.y))
        strokes = [self._settings.strokes[source] for source in dict.fromkeys(line.sources)]
        heights = [round(self._levels.true_height(strokes[-end], line.end(end)), 2) for end in (0, 1)]
        if geometry[-1] < geometry[0]:
            first, last, geometry, strokes, heights = (
                last,
                first,
                geometry[::-1],
                strokes[::-1],
                heights[::-1],
            )
        source = "written" if length else "estimated" if self._settings.schematic else "measured"
        return Edge(
            key,
            first.id,
            last.id,
            round(length or line.length * self._stretch, 3),
            tuple(geometry),
            layer=strokes[len(strokes) // 2].style.layer,
            handles=tuple(dict.fromkeys(stroke.handle for stroke in strokes)),
            heights=(heights[0], heights[1]),
            length_source=source,  # type: ignore[arg-type]
            **rest,
        )

    def _track(self, track: Track, name: str) -> Edge:
        length = track.given or (track.written if self._settings.schematic else None)
        return self._edge(name, track.line, track.ends, length, name=track.name)

    def _part(self, switch: str, suffix: object) -> str:
        name = f"{switch}.{suffix}"
        while name in self._taken:
            name += "s"
        self._taken.add(name)
        return name

    def _switch(self, junction: Junction, switch: str) -> tuple[Switch, list[Edge]]:
        kind = KINDS[junction.kind]
        # From where the lines part, or from the centre, out to each port.
        spokes = [
            Line.joined([junction.stems.get(port), body]) if body or port in junction.stems else None
            for port, body in enumerate(junction.body)
        ]
        order = list(range(kind.ports))
        positions = ["curved" if a ^ b != 2 else "straight" for a, b in kind.passages]
        if not kind.centred:
            order, positions = _legs_in_order(junction, spokes)
        ports = [self._layout.ports[junction, port] for port in order]
        own: dict[str, Any] = {"name": junction.name, "switch": switch}
        edges, passages = [], []
        for port in order if kind.centred else ():
            spoke = spokes[port] or Line([junction.at, junction.at])
            edges.append(
                self._edge(self._part(switch, "abcd"[port]), spoke, (self._centres[junction], ports[port]), **own)
            )
        for number, ((a, b), position) in enumerate(zip(kind.passages, positions), 1):
            if curve := junction.curves.get((a, b)):
                way = [_backwards(junction.body[a]), curve, junction.body[b]]
            else:
                way = [_backwards(spokes[order[a]]), spokes[order[b]]]
            line = Line.joined(way) if any(way) else Line([junction.at, junction.at])
            edge = self._edge(self._part(switch, number), line, (ports[a], ports[b]), **own)
            if kind.centred:
                passages.append(Passage(edge.id, (edges[a].id, edges[b].id), position, edge))  # type: ignore[arg-type]
            else:
                edges.append(edge)
                passages.append(Passage(edge.id, (edge.id,), position))  # type: ignore[arg-type]
        symbol = None if junction.marker is None else self._drawing.symbols[junction.marker]
        handles = [symbol.handle] if symbol else [handle for edge in edges for handle in edge.handles]
        made = Switch(
            switch,
            junction.kind,
            *self._xy(junction.at),
            tuple(self._vertices[port].id for port in ports),
            tuple(passages),
            junction.name,
            self._vertices[self._centres[junction]].id if kind.centred else None,
            symbol.layer if symbol else edges[0].layer,
            tuple(dict.fromkeys(handles)),
            symbol.block if symbol else None,
        )
        return made, edges


def _backwards(line: Line | None) -> Line | None:
    return line and line.reversed()


def _legs_in_order(junction: Junction, spokes: list[Line | None]) -> tuple[list[int], list[str]]:
    """The ports with the straight leg first and then from left to right, and each leg's position."""
    legs = range(1, len(spokes))
    reach = min(spoke.length if (spoke := spokes[port]) else 0.0 for port in legs)
    chords = {port: unit(spoke.at(reach) - junction.at) if (spoke := spokes[port]) else 1 for port in legs}
    toe = junction.arms[0]
    ahead = -toe.heading(1.0) if toe and toe.length else sum(spoke.direction(0) for spoke in spokes[1:] if spoke)
    turns = {port: angle(complex(ahead), chord) for port, chord in chords.items()}
    left, *middle, right = sorted(legs, key=lambda port: -turns[port])
    if middle:
        return [0, middle[0], left, right], ["straight", "left", "right"]
    if abs(turns[left]) < STRAIGHTER * abs(turns[right]):
        return [0, left, right], ["straight", "right"]
    if abs(turns[right]) < STRAIGHTER * abs(turns[left]):
        return [0, right, left], ["straight", "left"]
    return [0, left, right], ["left", "right"]


def _ids(things: Iterable[Track] | Iterable[Junction], letter: str) -> list[str]:
    """A name that is unique is the id. The others are numbered from the smallest x."""
    names = [thing.name for thing in things]
    counts = Counter(names)
    taken, serial = set(counts), count(1)
    ids = []
    for name in names:
        if name is None or counts[name] > 1:
            options = (f"{name}~{n}" for n in count(1)) if name else (f"{letter}{n}" for n in serial)
            name = next(option for option in options if option not in taken)
            taken.add(name)
        ids.append(name)
    return ids

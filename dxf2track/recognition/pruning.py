"""Chooses the strokes that are track: lets switch blocks in, and keeps their ornament out."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ..drawing import Drawing, Stroke
from ..findings import Repair
from ..geometry import Line
from ..geometry.segments import Array
from . import words
from .furniture import MIN_LONE_TRACK, without_furniture, without_scenery
from .rails import Rails
from .selection import Selection
from .settings import EXACT, MAX_SYMBOL, SAGITTA, Settings
from .sketch import Sketch
from .strays import second_look

HATCH = 4.0  # m: in a block, a shorter line from one line across to another is shading
STUB = 0.5  # of a block's longest line: a shorter one that leads nowhere is ornament
MAX_ORNAMENT_ROUNDS = 8  # each takes off one more piece of a dangling ornament


@dataclass
class Pruned:
    lines: list[Line]
    marks: list[Stroke] = field(default_factory=list)  # small things dropped, among them bare buffer stops


def symbol_size(strokes: list[Stroke]) -> float:
    xs = [point.real for stroke in strokes for point in stroke.points] or [0.0]
    ys = [point.imag for stroke in strokes for point in stroke.points] or [0.0]
    return abs(complex(max(xs) - min(xs), max(ys) - min(ys)))


def prune(drawing: Drawing, selection: Selection, rails: Rails, settings: Settings) -> Pruned:
    """The lines come out in metres, and `settings.strokes` is what their sources count in."""
    metres = settings.metres_per_unit
    small = [symbol_size(symbol.strokes) * metres <= MAX_SYMBOL for symbol in drawing.symbols]
    barred = {
        n for n, s in enumerate(drawing.symbols) if settings.profile.block_role(s.block) in ("signal", "buffer_stop")
    }
    guests = second_look(selection, rails, settings) | rails.paired

    def wanted(stroke: Stroke) -> bool:
        if stroke.symbol in barred or stroke in rails.dropped:
            return False
        if stroke.symbol is not None and small[stroke.symbol]:
            return not stroke.closed and (stroke.style not in rails.styles or stroke in guests)
        return stroke.style in selection.styles or stroke in guests

    strokes = list(filter(wanted, selection.strokes))
    settings.strokes, lines = _without_copies(strokes, small, settings)
    if not lines:
        return Pruned([])
    symbol = np.array([-1 if s.symbol is None or not small[s.symbol] else s.symbol for s in settings.strokes])
    sketch = Sketch([line.points for line in lines], settings.reach, settings.max_turn)
    keep = _without_ornament(sketch, symbol, drawing)
    if not settings.schematic:
        keep &= without_scenery(lines, sketch, symbol, settings)
    if not keep.all():
        lines, symbol = [line for line, kept in zip(lines, keep) if kept], symbol[keep]
        if not lines:
            return Pruned([])
        sketch = Sketch([line.points for line in lines], settings.reach, settings.max_turn)
    proven = rails.centres | rails.paired
    railed = np.array([not rails.centres or settings.strokes[line.sources[0]] in proven for line in lines])
    keep = without_furniture(lines, sketch, symbol, settings) & (sketch.over_component(railed + sketch.forks) > 0)
    lines = [line for line, kept in zip(lines, keep) if kept]
    return Pruned(lines, _marks(selection, lines, settings))


def _marks(selection: Selection, lines: list[Line], settings: Settings) -> list[Stroke]:
    """The small lines that are left over on the track's layers, or on a layer for buffer stops."""
    if settings.model:  # there every sleeper would be one
        return []
    track = {settings.strokes[line.sources[0]] for line in lines}
    layers = {stroke.style.layer for stroke in track}
    return [
        stroke
        for stroke in selection.strokes
        if stroke.symbol is None
        and (stroke.style.layer in layers or words.says(words.BUFFER_STOP, stroke.style.layer))
        and stroke not in track
        and symbol_size([stroke]) * settings.metres_per_unit < MIN_LONE_TRACK
    ]


def _without_copies(strokes: list[Stroke], small: list[bool], settings: Settings) -> tuple[list[Stroke], list[Line]]:
    kept: list[Stroke] = []
    lines: list[Line] = []
    seen: dict[tuple[complex, ...], Stroke] = {}
    for stroke in strokes:
        drawn = stroke.within(SAGITTA / settings.metres_per_unit)
        points = [p * settings.metres_per_unit for p, before in zip(drawn, [None, *drawn]) if p != before]
        if len(points) < 2 or (line := Line(points, len(kept))).length < EXACT / 3:
            if stroke.symbol is None:
                _report("sliver", "a line of no length", stroke, points[0], settings)
            continue
        twin = seen.get((*points,)) or seen.get((*points[::-1],))
        if twin is None or (twin.heights and stroke.heights and twin.heights[0] not in stroke.heights):
            seen[(*points,)] = stroke
            kept.append(stroke)
            lines.append(line)
        elif (stroke.symbol is None or not small[stroke.symbol]) and (
            line.length >= MIN_LONE_TRACK or not settings.model
        ):
            _report(
                "doubled-line",
                f"a line is an exact copy of {twin.handle}",
                stroke,
                line.at(line.length / 2),
                settings,
            )
    return kept, lines


def _report(rule: str, message: str, stroke: Stroke, at: complex, settings: Settings) -> None:
    repairs = [Repair("drop", stroke.handle)] if stroke.symbol is None else []
    settings.report.add(rule, message, at, layer=stroke.style.layer, handles=[stroke.handle], repairs=repairs)


def _without_ornament(sketch: Sketch, symbol: Array, drawing: Drawing) -> Array:
    """A block holds centrelines if the track stops at it. Any other keeps only lines that link two tracks."""
    end, host = sketch.smooth.point, sketch.smooth.line
    lengths, owner = sketch.segments.totals, symbol[end // 2]
    into_block = sketch.ahead & ~sketch.behind & (symbol[host] >= 0) & (symbol[host] != owner)
    elsewhere = sketch.any_of(end[sketch.ahead & (symbol[host] < 0)])
    # An end goes on into a block, and neither along a loose line nor back beside one that does so.
    longest = np.zeros(len(drawing.symbols) + 1)
    np.maximum.at(longest, symbol, lengths)
    entries = into_block & ~elsewhere[end]
    ports = Counter(number for number, _ in set(zip(symbol[host[entries]].tolist(), end[entries].tolist())))
    # A small block with a single port is a buffer stop or an arrowhead.
    ported = {number for number, count in ports.items() if count > 1 or longest[number] >= MIN_LONE_TRACK}
    names = {drawing.symbols[number].block for number in ported}
    holds = np.array([s.block in names for s in drawing.symbols] + [True])[symbol] | (symbol >= 0).all()
    needs_both = (symbol >= 0) & (~holds | (lengths < STUB * longest[symbol]))
    on_middles = sketch.any_of(end[sketch.ahead & sketch.behind]) & ~sketch.any_of(end[sketch.ahead & ~sketch.behind])
    hatching = on_middles.reshape(-1, 2).all(axis=1) & (lengths < np.minimum(HATCH, STUB * longest[symbol]))
    keep = ~(hatching & (symbol >= 0))
    for _ in range(MAX_ORNAMENT_ROUNDS):
        live = sketch.ahead & keep[host]
        attached = sketch.any_of(end[live]).reshape(-1, 2)
        # The short lead of a real switch ends at a port, with the other lines of its block behind it.
        plain_joint = sketch.any_of(end[live & ~sketch.behind & (symbol[host] == owner)]).reshape(-1, 2)
        lead = holds & (symbol >= 0) & plain_joint.any(axis=1)
        dangling = keep & needs_both & ~attached.all(axis=1) & ~lead
        if not dangling.any():
            break
        keep &= ~dangling
    return keep

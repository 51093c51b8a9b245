"""Chooses the strokes that are track: lets switch blocks in, and keeps ornament and furniture out."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from ..drawing import Drawing, Stroke
from ..findings import Repair
from ..geometry import Line, Segments, close_pairs
from ..geometry.segments import Array
from . import words
from .rails import Rails
from .selection import Selection
from .settings import EXACT, MAX_SYMBOL, SAGITTA, SPACING, Settings
from .sketch import Sketch

MIN_LONE_TRACK = 8.0  # m: a shorter line that joins nothing is a sleeper, a tick or a bracket
WORTH_A_WORD = 30.0  # m: a dropped line this long might have been track
STUB = 0.5  # of a block's longest line: a shorter one that leads nowhere is ornament
CLUTTERED = 0.1  # of a style's length in frames and outlines: then it is no layer for track alone
CORNER = 60.0  # degrees: outlines turn by this much, and track does not
GENTLE = 10.0  # degrees: surveyed track bends by less at a vertex, and each degree more counts against a line
MANY_STRAYS = 10  # wandering lines: fewer are tracks with faults, not scenery
AIMED = 15.0  # degrees: an end that points this nearly along a line close by is meant for it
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
    # Other lines on the track's layers are guests: let in if they link track to track.
    layers = set() if selection.given or rails.centres else {style.layer for style in selection.styles}
    guests = {s for s in selection.long if s.style.layer in layers and s.style not in selection.styles}
    strokes = [
        stroke
        for stroke in selection.strokes
        if (
            stroke.style in selection.styles or stroke in guests or (stroke.symbol is not None and small[stroke.symbol])
        )
        and stroke.symbol not in barred
        and not (stroke.closed and stroke.symbol is not None and small[stroke.symbol])
        and stroke not in rails.dropped
        and (stroke.style not in rails.styles or stroke.style in selection.styles)
    ]
    settings.strokes, lines = _without_copies(strokes, small, settings)
    if not lines:
        return Pruned([])
    symbol = np.array([-1 if s.symbol is None or not small[s.symbol] else s.symbol for s in settings.strokes])
    sketch = Sketch([line.points for line in lines], settings.reach, settings.max_turn)
    guest = np.array([stroke in guests and not settings.schematic for stroke in settings.strokes])
    keep = _without_ornament(sketch, symbol, guest, drawing)
    if not settings.schematic:
        keep &= _without_scenery(lines, sketch, symbol, settings)
    if not keep.all():
        lines, symbol = [line for line, kept in zip(lines, keep) if kept], symbol[keep]
        if not lines:
            return Pruned([])
        sketch = Sketch([line.points for line in lines], settings.reach, settings.max_turn)
    railed = np.array([not rails.centres or settings.strokes[line.sources[0]] in rails.centres for line in lines])
    keep = _without_furniture(lines, sketch, symbol, settings) & (sketch.over_component(railed + sketch.forks) > 0)
    _report_other_layers(selection, rails, lines, sketch, settings)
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


def _without_ornament(sketch: Sketch, symbol: Array, guest: Array, drawing: Drawing) -> Array:
    """A block holds centrelines if the track stops at it. Any other keeps only lines that link two tracks."""
    end, host = sketch.smooth.point, sketch.smooth.line
    lengths, owner = sketch.segments.totals, symbol[end // 2]
    into_block = sketch.ahead & ~sketch.behind & (symbol[host] >= 0) & (symbol[host] != owner)
    elsewhere = sketch.any_of(end[sketch.ahead & (symbol[host] < 0)])
    # An end goes on into a block, and neither along a loose line nor back beside one that does so.
    ported = set(symbol[host[into_block & ~elsewhere[end]]].tolist())
    names = {drawing.symbols[number].block for number in ported}
    holds = np.array([s.block in names for s in drawing.symbols] + [True])[symbol] | (symbol >= 0).all()
    longest = np.zeros(len(drawing.symbols) + 1)
    np.maximum.at(longest, symbol, lengths)
    needs_both = np.where(symbol >= 0, ~holds | (lengths < STUB * longest[symbol]), guest)
    keep = np.ones(len(symbol), bool)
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


def _without_scenery(lines: list[Line], sketch: Sketch, symbol: Array, settings: Settings) -> Array:
    """Where roads, cables and contours share the track's style, some end on it by chance.

    They wander, or cut across the tracks, and they do not link track to track.
    """
    segments, count = sketch.segments, len(lines)
    after, turn = segments.corners()
    loose = ~sketch.continued.reshape(-1, 2).all(axis=1) & (symbol < 0)
    bends = np.bincount(segments.line[after], np.clip(np.abs(turn) - GENTLE, 0, GENTLE) / GENTLE, count)
    wandering = loose & (bends >= 1)
    forks = sketch.over_component(sketch.forks)
    main = (forks >= max(forks.max() / 10, 1)) & ~wandering
    if (wandering & (forks == 0)).sum() < MANY_STRAYS or segments.totals[wandering].sum() < CLUTTERED * segments.totals[
        main
    ].sum():
        return np.ones(count, bool)
    own, other = segments.crossings()
    steep = np.abs((segments.direction[own] * segments.direction[other].conj()).imag) > np.sin(np.radians(AIMED))
    own, other = segments.line[own[steep]], segments.line[other[steep]]
    settled = main & ~loose
    across = np.bincount(own[settled[other]], minlength=count) > 0
    stray = wandering | (loose & across & (bends > 0)) | (loose & ~main & (across | (bends > 0)))
    touching = sketch.any_of(sketch.smooth.point[sketch.ahead & settled[sketch.smooth.line]]).reshape(-1, 2).any(axis=1)
    _report_left_out(
        [lines[n] for n in np.flatnonzero(stray & touching)], "end on the track but wander like a road", settings
    )
    return ~stray


def _without_furniture(lines: list[Line], sketch: Sketch, symbol: Array, settings: Settings) -> Array:
    """Frames, tables, platforms and sleepers can share the track's layer. They fork nowhere."""
    lengths = sketch.segments.totals
    runs, forked = sketch.over_component(lengths), sketch.over_component(sketch.forks) > 0
    after, turn = sketch.segments.corners()
    corners = np.bincount(sketch.segments.line[after[np.abs(turn) > CORNER]], minlength=len(lines))
    closed = np.array([line.points[0] == line.points[-1] for line in lines])
    circle = np.array([settings.strokes[line.sources[0]].circle and len(lines) > 1 for line in lines])
    network = forked & (runs >= min(WORTH_A_WORD, runs.max())) & ~(closed & (corners >= 3))
    square = sketch.square.where(~network[sketch.square.line] & (runs[sketch.square.line] >= MIN_LONE_TRACK))
    boxed = sketch.over_component(sketch.any_of(square.point).reshape(-1, 2).sum(axis=1)) >= 2
    outline = ~network & (boxed | circle | (closed & (corners > 0)) | (sketch.over_component(corners) >= 2))
    loose = sketch.over_component(symbol < 0) > 0
    aimed = sketch.over_component(_aimed(sketch, network | (runs >= MIN_LONE_TRACK) & ~outline, settings))
    lone = ~network & ~outline & (runs >= min(MIN_LONE_TRACK, runs.max())) & (loose | ~network.any())
    cluttered = network.any() and lengths[outline].sum() > CLUTTERED * lengths[network].sum()
    if cluttered or (settings.schematic and network.any()):
        doubtful = lone & (aimed == 0)
        lone &= ~doubtful
        _report_lone(lines, sketch, doubtful & (runs >= WORTH_A_WORD), network, settings)
    # A piece between two gaps is short or bent, but both its ends point at track.
    between = (aimed >= 2) & ~closed & ~boxed & (runs > 10 * settings.reach) & (loose | forked)
    return network | lone | between


def _aimed(sketch: Sketch, track: Array, settings: Settings) -> Array:
    """For each line, how many of its ends just miss other track, and point along it."""
    free = np.flatnonzero(~sketch.continued)
    miss = SPACING / 3 if settings.schematic else settings.profile.limits.miss
    first, second, _ = close_pairs(sketch.ends[free], sketch.ends[free], miss)
    first, second = free[first], free[second]
    facing = (sketch.outward[first] * sketch.outward[second].conj()).real < -np.cos(np.radians(AIMED))
    step = (sketch.ends[second] - sketch.ends[first]) * sketch.outward[first].conj()
    apart = sketch.component[first // 2] != sketch.component[second // 2]
    aimed = sketch.any_of(first[facing & apart & track[second // 2] & (np.abs(step.imag) < miss / 2)])
    hits = sketch.segments.near(sketch.ends[free], miss / 2)
    end = free[hits.point]
    along = np.abs((sketch.outward[end] * sketch.segments.direction[hits.segment].conj()).real)
    other = track[hits.line] & (sketch.component[hits.line] != sketch.component[end // 2])
    heading_in = (along > np.cos(np.radians(settings.max_turn))) & (along < np.cos(np.radians(0.3)))
    aimed |= sketch.any_of(end[other & heading_in])
    return aimed.reshape(-1, 2).sum(axis=1)


def _report_lone(lines: list[Line], sketch: Sketch, dropped: Array, network: Array, settings: Settings) -> None:
    """Of the dropped lines, those that run beside the track at a track's distance deserve a look."""
    numbers = np.flatnonzero(dropped)
    points, on = sketch.segments.locate(numbers, sketch.segments.totals[numbers] / 2)
    hits = sketch.segments.abreast(points, sketch.segments.direction[on], 3 * SPACING, AIMED / 5)
    hits = hits._replace(distance=np.abs(hits.distance)).where(network[hits.line]).nearest()
    beside = numbers[hits.point[hits.distance > 0.7 * SPACING]].tolist()
    _report_left_out([lines[number] for number in beside], "run beside the track and join nothing", settings)


def _report_left_out(lines: list[Line], what: str, settings: Settings, strokes: list[Stroke] | None = None) -> None:
    by_layer: dict[str, list[tuple[Line, Stroke]]] = defaultdict(list)
    for line in lines:
        stroke = (strokes or settings.strokes)[line.sources[0]]
        by_layer[stroke.style.layer].append((line, stroke))
    for layer, found in by_layer.items():
        settings.report.add(
            "left-out",
            f"{len(found)} line(s) on layer {layer} {what}, and were not taken for track",
            found[0][0].at(found[0][0].length / 2),
            layer=layer,
            handles=[stroke.handle for _, stroke in found],
        )


def _report_other_layers(
    selection: Selection, rails: Rails, lines: list[Line], sketch: Sketch, settings: Settings
) -> None:
    """Lines of other styles that go on from a free end, or whose layer is called track, are not dropped unsaid."""
    if selection.given:
        return
    taken, kept = selection.styles | rails.styles, {settings.strokes[line.sources[0]] for line in lines}
    strokes = [
        s
        for s in selection.long
        if s.style not in taken and s.symbol is None and s not in rails.dropped and s not in kept
    ]
    points = [[p * settings.metres_per_unit for p in stroke.points] for stroke in strokes]
    segments = Segments(points)
    free = np.flatnonzero(~sketch.continued)
    hits = segments.near(sketch.ends[free], settings.profile.limits.miss / 2)
    along = np.abs((sketch.outward[free[hits.point]] * segments.direction[hits.segment].conj()).real)
    at_end = np.minimum(hits.along, segments.totals[hits.line] - hits.along) < settings.profile.limits.miss
    continuing = set(hits.line[at_end & (along > np.cos(np.radians(AIMED / 3)))].tolist())
    named = {
        layer
        for layer in {stroke.style.layer for stroke in strokes} - {style.layer for style in taken}
        if words.says(words.TRACK, layer) and not words.says(words.NOT_TRACK, layer)
    }
    suspects = [
        Line(points[n], n)
        for n, stroke in enumerate(strokes)
        if n in continuing or (stroke.style.layer in named and segments.totals[n] >= WORTH_A_WORD)
    ]
    _report_left_out(suspects, "look like track but do not join it", settings, strokes)

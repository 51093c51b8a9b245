"""Spoils a sound drawing as a careless drafter would. Each way returns the spoiled drawing and the place, or None."""

from dataclasses import replace

import shapely
from shapely.ops import substring

from dxf2track.drawing import Stroke
from dxf2track.profile import Profile
from dxf2track.recognition.pipeline import recognise
from tests.support.plans import kinds, xy

NEAR = 40  # m from the spoiled stretch to the error that tells of it


def _line(stroke):
    return shapely.LineString(map(xy, stroke.stepped(0.2)))


def _loose_strokes(drawing, edges):
    handles = {handle for edge in edges for handle in edge.handles}
    return [s for s in drawing.strokes if s.handle in handles and s.symbol is None and len(set(s.points)) > 1]


def _without(drawing, stroke, start, stop):
    line = _line(stroke)
    parts = [substring(line, a, b) for a, b in ((0, start), (stop, line.length)) if b > a]
    rest = [Stroke([complex(*p) for p in part.coords], style=stroke.style, handle=stroke.handle) for part in parts]
    strokes = [each for each in drawing.strokes if each is not stroke] + rest
    return replace(drawing, strokes=strokes), substring(line, start, stop)


def erase_a_piece(drawing, yard, chance):
    width, margin = chance.uniform(1, 30) / yard.metres_per_unit, 10 / yard.metres_per_unit
    long = [s for s in _loose_strokes(drawing, yard.tracks) if _line(s).length > width + 2 * margin]
    if not long:
        return None
    stroke = chance.choice(long)
    start = chance.uniform(margin, _line(stroke).length - width - margin)
    return _without(drawing, stroke, start, start + width)


def pull_a_branch_back(drawing, yard, chance):
    width, metres = chance.uniform(1, 30) / yard.metres_per_unit, yard.metres_per_unit
    toes = [complex(s.x, s.y) / metres for s in yard.switches if s.kind == "turnout"]
    branches = [
        (stroke, end)
        for stroke in _loose_strokes(drawing, yard.edges)
        for end in (0, -1)
        if any(abs(stroke.points[end] - toe) * metres < 1 for toe in toes) and _line(stroke).length > 1.3 * width
    ]
    if not branches:
        return None
    stroke, end = chance.choice(branches)
    start = _line(stroke).length - width if end else 0
    return _without(drawing, stroke, start, start + width)


def move_a_siding(drawing, yard, chance):
    moved = _loose_strokes(
        drawing, [chance.choice([track for track in yard.tracks if track.length > 40] or yard.tracks)]
    )
    layer = chance.choice(sorted({s.style.layer for s in drawing.strokes} - {s.style.layer for s in moved} | {"X"}))
    style = next((s.style for s in drawing.strokes if s.style.layer == layer), None)
    strokes = [replace(s, style=style or s.style._replace(layer=layer)) if s in moved else s for s in drawing.strokes]
    return (replace(drawing, strokes=strokes), shapely.MultiLineString(list(map(_line, moved)))) if moved else None


WAYS = (erase_a_piece, pull_a_branch_back, move_a_siding)


def outcome(sound, spoiled, place):
    """`right`, `told` where an error is near the place or doubts the whole, or else `silent`."""
    yard = recognise(spoiled, Profile()).yard
    total, true = (sum(edge.length for edge in each.edges) / each.metres_per_unit for each in (yard, sound))
    if (kinds(yard), len(yard.free_ends)) == (kinds(sound), len(sound.free_ends)) and abs(total / true - 1) < 0.01:
        return "right"
    for error in yard.errors:
        if error.x is None or place.distance(shapely.Point(error.x, error.y)) * sound.metres_per_unit <= NEAR:
            return "told"
    return "silent"

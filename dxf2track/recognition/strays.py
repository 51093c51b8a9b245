"""A second look at the lines of the styles that were not chosen: some are track, and some might be."""

from collections import defaultdict

import numpy as np

from ..drawing import Stroke
from ..geometry import Line, Segments
from ..geometry.segments import Array
from .rails import MOSTLY, STATIONS, Rails, at_stations
from .selection import Selection, weight
from .settings import EXACT, HUGGING, Settings
from .sketch import Sketch
from .units import SAMPLES, USUAL_SPACING

AIMED = 15.0  # degrees: an end that points this nearly along a line close by is meant for it
BESIDE = 14.0  # m: the next track may be beyond a platform
ALONG = 3.0  # degrees
FOLLOWS = 0.7  # of a style's length, hugging another's lines
WORTH_A_WORD = 30.0  # m: a dropped line this long might have been track


def second_look(selection: Selection, rails: Rails, settings: Settings) -> set[Stroke]:
    """The lines that are track after all, as they meet it or just miss it. Doubtful ones are reported."""
    metres, taken = settings.metres_per_unit, selection.styles | rails.styles
    own = [points for s, points in zip(selection.long, selection.long_points) if s.style in selection.styles]
    others = {
        s: points
        for s, points in zip(selection.long, selection.long_points)
        if s.style not in taken and s.symbol is None and s not in rails.dropped
    }
    if selection.given or rails.centres or not own or not others:
        return set()
    layers = {style.layer for style in selection.styles}
    if settings.schematic:
        return {stroke for stroke in others if stroke.style.layer in layers}
    strokes, track = list(others), Segments([[p * metres for p in points] for points in own])
    sketch = Sketch([[p * metres for p in points] for points in others.values()], settings.reach, settings.max_turn)
    lengths, runs = sketch.segments.totals, sketch.over_component(sketch.segments.totals)
    near, exact = (sketch.over_component(ends) > 0 for ends in _meeting(sketch, track, settings))
    hugging, spaced, beside = (
        sketch.over_component(share * lengths) / runs >= MOSTLY for share in _shares(sketch, track)
    )
    weights = np.array([weight(stroke.style) for stroke in strokes])
    same_layer = np.array([stroke.style.layer in layers for stroke in strokes])
    # In a style that holds much else, a line may end on the track by chance.
    style = np.unique([hash(stroke.style) for stroke in strokes], return_inverse=True)[1]
    drawn = np.array([selection.lengths[stroke.style] * metres for stroke in strokes])
    typical = np.bincount(style, lengths * near)[style] >= MOSTLY * drawn
    plausible = ~hugging & (runs >= WORTH_A_WORD)
    admitted = plausible & (
        (exact & beside) | (near & (weights >= 1) & (typical | (beside & (same_layer | (weights > 1)))))
    )
    forked = sketch.over_component(sketch.forks) > 0
    mostly_forked = np.bincount(style, lengths * forked)[style] >= MOSTLY * drawn
    alone = np.bincount(style, lengths * spaced)[style] >= MOSTLY * drawn
    suspect = (weights > 1) | (spaced & (same_layer | alone)) | (forked & mostly_forked) | (exact & same_layer)
    doubtful = np.flatnonzero(plausible & ~admitted & (weights >= 1) & suspect)
    found = [(Line([p * metres for p in others[strokes[n]]]), strokes[n]) for n in doubtful]
    report_left_out(found, "look like track but do not join it", settings)
    return {strokes[n] for n in np.flatnonzero(admitted)}


def _meeting(sketch: Sketch, track: Segments, settings: Settings) -> tuple[Array, Array]:
    """For each line, how many ends are aimed at the track, and how many are right on it."""
    free = np.flatnonzero(~sketch.continued)
    hits = track.near(sketch.ends[free], max(settings.profile.limits.miss, settings.reach))
    along = np.abs((sketch.outward[free[hits.point]] * track.direction[hits.segment].conj()).real)
    hits = hits.where(along >= np.cos(np.radians(AIMED)))
    ends = (free[hits.point], free[hits.point[hits.distance <= EXACT]])
    near, exact = (sketch.any_of(each).reshape(-1, 2).sum(axis=1) for each in ends)
    return near, exact


def _shares(sketch: Sketch, track: Segments) -> list[Array]:
    """How much of each line hugs the track, is at a track's spacing from it, and runs beside it at all."""
    segments = sketch.segments
    points, on = at_stations(segments)
    hits = track.abreast(points, segments.direction[on], BESIDE, ALONG)
    hits = hits._replace(distance=np.abs(hits.distance)).nearest()
    distance = np.full(len(points), np.inf)
    distance[hits.point] = hits.distance
    bands = ((0, HUGGING), (HUGGING, USUAL_SPACING[1]), (HUGGING, BESIDE))
    return [((distance >= low) & (distance <= high)).reshape(-1, len(STATIONS)).mean(axis=1) for low, high in bands]


def without_followers(selection: Selection, rails: Rails, settings: Settings) -> None:
    """Clearance lines, ballast edges and wires fork just as the track does that they follow."""
    if selection.given or settings.schematic or len(selection.styles) < 2:
        return
    lines = defaultdict(list)
    for stroke, points in zip(selection.long, selection.long_points):
        if stroke.style in selection.styles and stroke.symbol is None and stroke not in rails.dropped:
            lines[stroke.style].append([point * settings.metres_per_unit for point in points])
    segments = {style: Segments(found) for style, found in lines.items()}
    # Of two that follow each other, the track is the one with rails or the name, or else the single line.
    ranked = sorted(segments, key=lambda s: (s not in rails.proven, -weight(s), segments[s].totals.sum(), s))
    for number, style in enumerate(ranked):
        better = [points for other in ranked[:number] if other in selection.styles for points in lines[other]]
        if better and style not in rails.proven:
            samples, on = segments[style].sample(SAMPLES)
            hits = Segments(better).abreast(samples, segments[style].direction[on], HUGGING, ALONG / 2)
            if len(np.unique(hits.point[np.abs(hits.distance) > settings.reach])) > FOLLOWS * SAMPLES:
                selection.styles.remove(style)
                rails.styles.add(style)
                settings.verdicts[style] = ("not track", "it keeps close beside the track all along")


def report_left_out(found: list[tuple[Line, Stroke]], what: str, settings: Settings) -> None:
    by_layer: dict[str, list[tuple[Line, Stroke]]] = defaultdict(list)
    for line, stroke in found:
        by_layer[stroke.style.layer].append((line, stroke))
    for layer, own in by_layer.items():
        settings.report.add(
            "doubtful-track",
            f"{len(own)} line(s) on layer {layer} {what}, and were not taken for track",
            own[0][0].at(own[0][0].length / 2),
            layer=layer,
            handles=[stroke.handle for _, stroke in own],
        )

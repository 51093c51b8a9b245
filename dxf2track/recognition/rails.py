"""Where a plan shows rails, finds the centreline: the one that is drawn, or the one between them."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from ..drawing import Stroke, Style
from ..geometry import Line, Segments, dot, unit
from ..geometry.segments import Array, Hits
from .selection import Selection
from .settings import MAX_TURN, Settings
from .sketch import Sketch
from .units import GAUGE_RANGE, PARALLEL, SAMPLES, commonest

SAME = 0.025  # m: rails keep their distance this well, on chords and in surveys too
RAIL_HEAD = 0.12  # m: a survey draws each rail as several lines within this of its running edge
STATIONS = np.array([0.1, 0.3, 0.5, 0.7, 0.9])  # where along a line its cross-sections are taken
SOME = 0.03  # of the length: less than this is chance
MANY_PAIRED = 0.15  # of the length: tracks that merely converge are never one gauge apart for so long
MOSTLY = 0.5
RAILS_PER_CENTRE = 4  # a style that draws both has two metres of rail to one of centreline
MIN_UNRAILED = 15.0  # m: among rails, a shorter line without a mate is a part of a switch
MIN_RAILED = 10.0  # m of track with rails on both sides, before lines are dropped as rails


@dataclass
class Rails:
    """What the cross-sections showed."""

    dropped: set[Stroke] = field(default_factory=set)  # rails beside a drawn centreline
    centres: set[Stroke] = field(default_factory=set)  # only where nearly all the track has rails beside it
    styles: set[Style] = field(default_factory=set)  # of rails, and whatever is drawn with them
    gauge: float | None = None  # where rails stand for the track


def find_rails(selection: Selection, settings: Settings) -> Rails:
    """Also corrects the selection's styles: a centreline is preferred to its rails."""
    rails = Rails()
    if settings.schematic or settings.profile.drawing.gauge == 0:
        return rails
    strokes = _beside_track(selection, settings)
    if not strokes:
        return rails
    segments = Segments(list(strokes.values()))
    styles = [stroke.style for stroke in strokes]
    centre = rail = np.zeros(len(strokes), bool)
    if half := _half_gauge(segments):
        centre, rail = _centres_and_rails(segments, half)
        rails.dropped = {stroke for stroke, is_rail in zip(strokes, rail) if is_rail}
        chosen = np.array([style in selection.styles for style in styles])
        if segments.totals[centre].sum() > 2 * segments.totals[chosen & ~centre & ~rail].sum():
            rails.centres = {stroke for stroke, is_centre in zip(strokes, centre) if is_centre}
        centred, railed = (_shares(styles, segments.totals, marked) for marked in (centre, rail))
        # What is neither may have been chosen only because it touches the rails.
        sketch = Sketch([points for points, is_rail in zip(strokes.values(), rail) if not is_rail], SAME, MAX_TURN)
        joined = np.zeros(len(strokes), bool)
        joined[~rail] = sketch.over_component(centre[~rail]) > 0
        for style, share in _shares(styles, segments.totals, joined).items():
            if railed[style] > max(RAILS_PER_CENTRE * centred[style], SOME):
                rails.styles.add(style)
                settings.verdicts[style] = ("not track", "rails beside a drawn centreline")
            elif centred[style] >= MOSTLY / 3:
                selection.styles.add(style)
                settings.verdicts[style] = ("track", f"it runs midway between rails {2 * half:.2f} m apart")
            elif share < MOSTLY and style in selection.styles and not selection.given:
                rails.styles.add(style)
                settings.verdicts[style] = (
                    "not track",
                    "it has no rails beside it, and does not join the centrelines",
                )
        settings.assume("rails", "left out", "the plan has centrelines between them")
    rest = [points for points, taken in zip(strokes.values(), centre | rail) if not taken]
    rails.gauge = settings.profile.drawing.gauge or _gauge(Segments(rest), float(segments.totals.sum()))
    if rails.gauge:
        for style, share in _shares(styles, segments.totals, _mated(segments, rails.gauge) & ~rail & ~centre).items():
            if share >= MOSTLY:
                selection.styles.add(style)
                settings.verdicts[style] = ("rails", f"its lines run in pairs, {rails.gauge:.3f} m apart")
        settings.gauge = rails.gauge
        settings.assume("rails", f"{rails.gauge:.3f} m apart", "lines run in pairs; the track is taken midway")
    selection.styles -= {style for style in rails.styles if settings.verdicts[style][0] == "not track"}
    return rails


def _beside_track(selection: Selection, settings: Settings) -> dict[Stroke, list[complex]]:
    """The long lines, in metres, of the chosen styles and of those that run along them."""
    by_style: dict[Style, dict[Stroke, list[complex]]] = defaultdict(dict)
    for stroke, points in zip(selection.long, selection.long_points):
        by_style[stroke.style][stroke] = [point * settings.metres_per_unit for point in points]
    own = {s: points for style in sorted(selection.styles) for s, points in by_style[style].items()}
    if selection.given or not own:
        return own
    track = Segments(list(own.values()))
    for style in sorted(by_style.keys() - selection.styles):
        segments = Segments(list(by_style[style].values()))
        samples, on = segments.sample(SAMPLES // 10)
        hits = track.abreast(samples, segments.direction[on], GAUGE_RANGE[1], PARALLEL)
        if len(np.unique(hits.point)) >= MOSTLY * len(samples):
            own |= by_style[style]
    return own


def _shares(styles: list[Style], lengths: Array, marked: Array) -> dict[Style, float]:
    sums: dict[Style, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for style, length, mark in zip(styles, lengths.tolist(), marked.tolist()):
        sums[style][0] += length * mark
        sums[style][1] += length
    return {style: part / whole for style, (part, whole) in sums.items()}


def _sections(segments: Segments, stations: bool) -> Hits:
    """Cross-sections at each line's stations, or else at a sample of places."""
    if stations:
        lines = np.repeat(np.arange(len(segments.totals)), len(STATIONS))
        points, on = segments.locate(lines, np.outer(segments.totals, STATIONS).ravel())
    else:
        points, on = segments.sample(SAMPLES)
    return segments.abreast(points, segments.direction[on], GAUGE_RANGE[1], PARALLEL)


def _found(hits: Hits, keep: Array, sections: int) -> Array:
    return np.bincount(hits.point[keep], minlength=sections) > 0


def _mostly(found: Array) -> Array:
    return found.reshape(-1, len(STATIONS)).mean(axis=1) >= MOSTLY


def _half_gauge(segments: Segments) -> float | None:
    """The distance at which many lines have a parallel line on both sides."""
    hits = _sections(segments, stations=False)
    hits = hits.where((np.abs(hits.distance) >= GAUGE_RANGE[0] / 2) & (np.abs(hits.distance) <= GAUGE_RANGE[1] / 2))
    left = hits.where(hits.distance > 0).nearest()
    right = hits._replace(distance=-hits.distance).where(hits.distance < 0).nearest()
    _, on_left, on_right = np.intersect1d(left.point, right.point, return_indices=True)
    even = left.distance[on_left][np.abs(left.distance[on_left] - right.distance[on_right]) <= SAME]
    if not len(even):
        return None
    half = commonest(even, SAME)
    share = (np.abs(even - half) <= SAME).sum() / SAMPLES
    return half if share >= SOME and share * segments.totals.sum() >= MIN_RAILED else None


def _centres_and_rails(segments: Segments, half: float) -> tuple[Array, Array]:
    hits, sections = _sections(segments, stations=True), len(segments.totals) * len(STATIONS)
    left, right = (_found(hits, np.abs(hits.distance - side) <= SAME, sections) for side in (half, -half))
    centre = _mostly(left & right)
    beside = centre[hits.line] & (np.abs(np.abs(hits.distance) - half) <= RAIL_HEAD)
    return centre, _mostly(_found(hits, beside, sections)) & ~centre


def _gauge(segments: Segments, whole_length: float) -> float | None:
    hits = _sections(segments, stations=False)
    distances = np.abs(hits.distance)
    if not (distances >= GAUGE_RANGE[0]).any():
        return None
    gauge = commonest(distances[distances >= GAUGE_RANGE[0]], SAME / 2)
    share = _found(hits, np.abs(distances - gauge) <= SAME, SAMPLES).mean()
    return gauge if share * segments.totals.sum() >= MANY_PAIRED * whole_length else None


def _mated(segments: Segments, gauge: float) -> Array:
    hits = _sections(segments, stations=True)
    at_gauge = np.abs(np.abs(hits.distance) - gauge) <= SAME
    return _mostly(_found(hits, at_gauge, len(segments.totals) * len(STATIONS)))


def centrelines(lines: list[Line], gauge: float) -> list[Line]:
    """Each rail moved half way to its mate, and any centrelines that the plan has as well.

    Both rails give the same line, or each a part of it where one has a gap. The copies are merged later.
    """
    segments = Segments([line.points for line in lines])
    counts = np.clip(segments.totals / 2, len(STATIONS), 50).astype(int)  # a section every 2 m or more
    owner = np.repeat(np.arange(len(lines)), counts)
    step = np.arange(len(owner)) - np.repeat(np.cumsum(counts) - counts, counts)
    points, on = segments.locate(owner, (step + 0.5) / counts[owner] * segments.totals[owner])
    hits = segments.abreast(points, segments.direction[on], gauge + SAME, PARALLEL)
    left, right = (
        np.bincount(owner, _found(hits, np.abs(hits.distance - side) <= SAME, len(owner)), len(lines)) / counts
        for side in (gauge, -gauge)
    )
    moved, single = [], []
    for line, on_left, on_right in zip(lines, left.tolist(), right.tolist()):
        if max(on_left, on_right) >= MOSTLY:
            moved.append(_offset(line, gauge / 2 if on_left >= on_right else -gauge / 2))
        else:
            single.append(line)
    # What has no mate and lies within a track is a check rail or a blade.
    single = [line for line in single if line.length >= MIN_UNRAILED]
    places = np.array([line.at(line.length * share) for line in single for share in STATIONS], complex)
    inside = Segments([line.points for line in moved]).near(places, gauge / 2 + RAIL_HEAD)
    return moved + [
        line
        for line, within in zip(single, _mostly(np.bincount(inside.point, minlength=len(places)) > 0))
        if not within
    ]


def _offset(line: Line, left: float) -> Line:
    directions = [unit(b - a) for a, b in zip(line.points, line.points[1:])]
    before = [directions[-1] if line.ring else directions[0], *directions]
    after = [*directions, directions[0] if line.ring else directions[-1]]
    points = [p + 1j * left * (a + b) / max(1 + dot(a, b), 1) for p, a, b in zip(line.points, before, after)]
    # Inside a bend, a short segment comes out reversed.
    keep = [i for i, d in enumerate(directions) if dot(points[i + 1] - points[i], d) > 0] or [0]
    return Line([*(points[i] for i in keep), points[-1]], [line.sources[i] for i in keep])

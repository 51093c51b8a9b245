"""Where a plan shows rails, finds the centreline: the one that is drawn, or the one between them."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import permutations

import numpy as np

from ..drawing import Stroke, Style
from ..geometry import Segments
from ..geometry.segments import Array, Hits
from .selection import Selection, weight
from .settings import HUGGING, MAX_TURN, Settings
from .sketch import Sketch
from .units import GAUGE_RANGE, PARALLEL, SAMPLES, commonest

SAME = 0.025  # m: rails keep their distance this well, on chords and in surveys too
RAIL_HEAD = 0.12  # m: a survey draws each rail as several lines within this of its running edge
STATIONS = np.array([0.1, 0.3, 0.5, 0.7, 0.9])  # where along a line its cross-sections are taken
SOME = 0.03  # of the length: less than this is chance
MANY_PAIRED = 0.1  # of the length: tracks that merely converge are never one gauge apart for so long
ALL_PAIRED = 0.75  # of the track's length: platforms never run beside so much of it
MOSTLY = 0.5
RAILS_PER_CENTRE = 4  # a style that draws both has two metres of rail to one of centreline
MAX_COMPARED = 8  # styles: each is compared with each, and a plan with more has one for every track
Lines = dict[Stroke, list[complex]]
MIN_RAILED = 10.0  # m of track with rails on both sides, before lines are dropped as rails


@dataclass
class Rails:
    """What the cross-sections showed."""

    dropped: set[Stroke] = field(default_factory=set)  # rails beside a drawn centreline
    centres: set[Stroke] = field(default_factory=set)  # only where nearly all the track has rails beside it
    styles: set[Style] = field(default_factory=set)  # of rails, and whatever is drawn with them
    proven: set[Style] = field(default_factory=set)  # of centrelines between rails, or of rails in pairs
    paired: set[Stroke] = field(default_factory=set)  # rails with no centreline, in a style of dropped ones
    head: float | None = None  # between the two lines of one rail, where each is drawn so


def find_rails(selection: Selection, settings: Settings) -> Rails:
    """Also corrects the selection's styles: a centreline is preferred to its rails."""
    rails = Rails()
    if settings.schematic or settings.profile.drawing.gauge == 0:
        return rails
    strokes = _beside_track(selection, settings)
    if not strokes:
        return rails
    segments = Segments(list(strokes.values()))
    half = _half_gauge(segments)
    rest = _prefer_centrelines(strokes, segments, half, rails, selection, settings) if half else strokes
    rest = _without_envelopes(rest, rails, selection, settings)
    _find_pairs(rest, segments, half, rails, selection, settings)
    selection.styles -= rails.styles
    return rails


def _prefer_centrelines(
    strokes: Lines, segments: Segments, half: float, rails: Rails, selection: Selection, settings: Settings
) -> Lines:
    """Returns the lines that are neither a centreline nor a rail beside one."""
    styles = [stroke.style for stroke in strokes]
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
            rails.proven.add(style)
            settings.verdicts[style] = ("track", f"it runs midway between rails {2 * half:.2f} m apart")
        elif share < MOSTLY and style in selection.styles and not selection.given:
            rails.styles.add(style)
            settings.verdicts[style] = (
                "not track",
                "it has no rails beside it, and does not join the centrelines",
            )
    settings.assume("rails", "left out", "the plan has centrelines between them")
    return {stroke: points for (stroke, points), done in zip(strokes.items(), centre | rail) if not done}


def _without_envelopes(strokes: Lines, rails: Rails, selection: Selection, settings: Settings) -> Lines:
    """Clearance lines and sleeper ends lie on both sides of the track, and pair with the next track's like rails."""
    styles = sorted({s.style for s in strokes if s.symbol is None} & selection.styles - rails.styles)
    if selection.given or not 2 <= len(styles) <= MAX_COMPARED:
        return strokes
    lines = {style: Segments([points for s, points in strokes.items() if s.style == style]) for style in styles}

    def flanks(outer: Style, inner: Style) -> bool:
        points, on = lines[inner].sample(SAMPLES)
        hits = lines[outer].abreast(points, lines[inner].direction[on], HUGGING, PARALLEL)
        left, right = (found(hits, hits.distance * side > RAIL_HEAD, SAMPLES) for side in (1, -1))
        return bool((left & right).mean() >= ALL_PAIRED)

    for outer, inner in permutations(styles, 2):
        longer = lines[outer].totals.sum() >= lines[inner].totals.sum() * ALL_PAIRED
        if longer and inner not in rails.styles and flanks(outer, inner) and not flanks(inner, outer):
            rails.styles.add(outer)
            settings.verdicts[outer] = ("not track", "it runs along both sides of the track")
    return {s: points for s, points in strokes.items() if s.style not in rails.styles or s.style not in styles}


def _find_pairs(
    rest: Lines,
    whole: Segments,
    half: float | None,
    rails: Rails,
    selection: Selection,
    settings: Settings,
) -> None:
    """Among the lines that have no centreline, those that run in pairs."""
    segments, styles = Segments(list(rest.values())), [stroke.style for stroke in rest]
    gauge = settings.profile.drawing.gauge or (2 * half if half else _gauge(segments, float(whole.totals.sum())))
    if not gauge or not rest:
        return
    mated = _mated(segments, gauge)
    chosen = np.array([style in selection.styles for style in styles])
    hits, sampled = _sections(segments, stations=False), chosen[segments.line[segments.sample(SAMPLES)[1]]]
    with_mate = found(hits, np.abs(np.abs(hits.distance) - gauge) <= SAME, SAMPLES)
    everywhere = with_mate[sampled].sum() >= ALL_PAIRED * sampled.sum() > 0
    # A platform edge is a gauge from its track too. Where only some lines pair, they must fork as rails do.
    pairs = [points for points, has_mate in zip(rest.values(), mated) if has_mate]
    # Beside rails that have a centreline, a fair length of rails without one is track too.
    known = settings.profile.drawing.gauge or (half and segments.totals[mated].sum() >= SOME * whole.totals.sum())
    if not pairs or not (known or (not half and (everywhere or _fork_in_pairs(pairs, settings)))):
        return
    for style, share in _shares(styles, segments.totals, mated).items():
        if share >= MOSTLY and style not in rails.styles and (style in selection.styles or everywhere):
            selection.styles.add(style)
            rails.proven.add(style)
            settings.verdicts[style] = ("rails", f"its lines run in pairs, {gauge:.3f} m apart")
    rails.paired = {stroke for stroke, has_mate in zip(rest, mated) if has_mate and stroke.style in rails.styles}
    heads = (np.abs(hits.distance) > SAME) & (np.abs(hits.distance) <= RAIL_HEAD)
    if found(hits, heads, SAMPLES).mean() >= ALL_PAIRED:
        rails.head = commonest(np.abs(hits.distance[heads]), SAME / 5)
    settings.gauge = gauge
    settings.assume("rails", f"{gauge:.3f} m apart", "lines run in pairs; the track is taken midway")


def _fork_in_pairs(lines: list[list[complex]], settings: Settings) -> bool:
    return bool(Sketch(lines, settings.reach, MAX_TURN).forks.sum() >= 2)


def _beside_track(selection: Selection, settings: Settings) -> Lines:
    """The long lines, in metres, of the chosen styles and of those that run along them."""
    by_style: dict[Style, Lines] = defaultdict(dict)
    for stroke, points in zip(selection.long, selection.long_points):
        by_style[stroke.style][stroke] = [point * settings.metres_per_unit for point in points]
    own = {s: points for style in sorted(selection.styles) for s, points in by_style[style].items()}
    if selection.given or not own:
        return own
    track = Segments(list(own.values()))
    for style in sorted(style for style in by_style.keys() - selection.styles if weight(style) >= 1):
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


def at_stations(segments: Segments) -> tuple[Array, Array]:
    """The points at each line's stations, and the segment of each."""
    lines = np.repeat(np.arange(len(segments.totals)), len(STATIONS))
    return segments.locate(lines, np.outer(segments.totals, STATIONS).ravel())


def _sections(segments: Segments, stations: bool) -> Hits:
    """Cross-sections at each line's stations, or else at a sample of places."""
    if stations:
        points, on = at_stations(segments)
    else:
        points, on = segments.sample(SAMPLES)
    return segments.abreast(points, segments.direction[on], GAUGE_RANGE[1], PARALLEL)


def found(hits: Hits, keep: Array, sections: int) -> Array:
    return np.bincount(hits.point[keep], minlength=sections) > 0


def mostly(found: Array) -> Array:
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
    left, right = (found(hits, np.abs(hits.distance - side) <= SAME, sections) for side in (half, -half))
    centre = mostly(left & right)
    beside = centre[hits.line] & (np.abs(np.abs(hits.distance) - half) <= RAIL_HEAD)
    return centre, mostly(found(hits, beside, sections)) & ~centre


def _gauge(segments: Segments, whole_length: float) -> float | None:
    hits = _sections(segments, stations=False)
    distances = np.abs(hits.distance)
    if not (distances >= GAUGE_RANGE[0]).any():
        return None
    gauge = commonest(distances[distances >= GAUGE_RANGE[0]], SAME / 2)
    share = found(hits, np.abs(distances - gauge) <= SAME, SAMPLES).mean()
    return gauge if share * segments.totals.sum() >= MANY_PAIRED * whole_length else None


def _mated(segments: Segments, gauge: float) -> Array:
    hits = _sections(segments, stations=True)
    at_gauge = np.abs(np.abs(hits.distance) - gauge) <= SAME
    return mostly(found(hits, at_gauge, len(segments.totals) * len(STATIONS)))

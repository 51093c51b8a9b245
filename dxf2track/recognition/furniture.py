"""Tells the track from the other things that are drawn in its very style."""

import numpy as np

from ..geometry import Line, close_pairs
from ..geometry.segments import Array
from .settings import SPACING, Settings
from .sketch import Sketch
from .strays import AIMED, WORTH_A_WORD, report_left_out

MIN_LONE_TRACK = 8.0  # m: a shorter line that joins nothing is a sleeper, a tick or a bracket
CLUTTERED = 0.1  # of a style's length in frames and outlines: then it is no layer for track alone
CORNER = 60.0  # degrees: outlines turn by this much, and track does not
GENTLE = 10.0  # degrees: surveyed track bends by less at a vertex, and each degree more counts against a line
MANY_STRAYS = 10  # wandering lines: fewer are tracks with faults, not scenery


def without_scenery(lines: list[Line], sketch: Sketch, symbol: Array, settings: Settings) -> Array:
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
    cluttered = segments.totals[wandering].sum() >= CLUTTERED * segments.totals[main].sum()
    if not cluttered or (wandering & (forks == 0)).sum() < MANY_STRAYS:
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


def without_furniture(lines: list[Line], sketch: Sketch, symbol: Array, settings: Settings) -> Array:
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


def _report_left_out(lines: list[Line], what: str, settings: Settings) -> None:
    report_left_out([(line, settings.strokes[line.sources[0]]) for line in lines], what, settings)

"""Where roads, cables and contours share the track's style, some end on it by chance."""

import numpy as np

from ...geometry import Array, Sketch, cross
from ...yard.railway import TURNOUT_ANGLE

CLUTTERED = 0.1  # of the track's length in other things: then its style is not for track alone
GENTLE_BEND = 10.0  # degrees: surveyed track bends by less at a vertex, and each degree more counts against a line
MANY_STRAYS = 10  # wandering lines: fewer are tracks with faults, not scenery


def scenery(sketch: Sketch, in_block: Array) -> tuple[Array, Array]:
    """Lines that wander, or cut across the tracks, and do not link track to track; and those that end on it."""
    segments, count = sketch.segments, len(in_block)
    after, turn = segments.corners()
    loose = (sketch.per_line(sketch.continued) < 2) & ~in_block
    bends = np.bincount(segments.line[after], np.clip(np.abs(turn) - GENTLE_BEND, 0, GENTLE_BEND) / GENTLE_BEND, count)
    wandering = loose & (bends >= 1)
    forks = sketch.over_component(sketch.forks)
    main = (forks >= max(forks.max() / 10, 1)) & ~wandering
    cluttered = sketch.lengths[wandering].sum() >= CLUTTERED * sketch.lengths[main].sum()
    if not cluttered or (wandering & (forks == 0)).sum() < MANY_STRAYS:
        return np.zeros(count, bool), np.zeros(count, bool)
    own, other = segments.crossings()
    steep = np.abs(cross(segments.direction[own], segments.direction[other])) > np.sin(np.radians(TURNOUT_ANGLE))
    own, other = segments.line[own[steep]], segments.line[other[steep]]
    settled = main & ~loose
    across = np.bincount(own[settled[other]], minlength=count) > 0
    stray = wandering | (loose & across & (bends > 0)) | (loose & ~main & (across | (bends > 0)))
    touching = sketch.per_line(sketch.any_of(sketch.smooth.point[sketch.ahead & settled[sketch.smooth.line]])) > 0
    return stray, stray & touching

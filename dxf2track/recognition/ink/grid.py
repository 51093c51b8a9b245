"""A grid of coordinates: level and upright lines across the sheet that make squares."""

from collections import defaultdict

import numpy as np

from ...drawing import Stroke
from ...geometry import Array, Segments
from ..settings import HABIT

ON_AXIS = 1e-6  # as a slope
SAME_PITCH = 1e-3  # relative
FINEST = 0.06  # of a line's length, to the next: tracks and the rules of a table lie closer than this
ACROSS_SHEET = 0.15  # of the longest straight line


def without_grid(strokes: list[Stroke], segments: Segments) -> tuple[set[int], list[Stroke]]:
    long = (np.diff(segments.first) == 1) & (segments.totals >= ACROSS_SHEET * segments.length.max(initial=0))
    families: dict[tuple, list[tuple[float, int]]] = defaultdict(list)
    for number in np.flatnonzero(long).tolist():
        start, way = segments.start[segments.first[number]], segments.direction[segments.first[number]]
        if min(abs(way.real), abs(way.imag)) < ON_AXIS:
            upright, length = abs(way.real) < ON_AXIS, float(f"{segments.totals[number]:.3g}")
            families[strokes[number].style, upright, length].append((start.real if upright else start.imag, number))
    pitches = {key: pitch for key, lines in families.items() if (pitch := _pitch(np.array(lines)[:, 0], key[2]))}
    grid: set[int] = set()
    for one, pitch in pitches.items():
        for other, same in pitches.items():
            square = one[0] == other[0] and one[1] != other[1] and abs(pitch - same) <= SAME_PITCH * pitch
            if square and max(len(families[one]), len(families[other])) >= HABIT:
                grid.update(number for _, number in families[one])
    return grid, []


def _pitch(places: Array, length: float) -> float | None:
    steps = np.diff(np.sort(places))
    even = len(steps) and np.ptp(steps) <= SAME_PITCH * steps.max() and steps.min() >= FINEST * length
    return float(steps[0]) if even else None

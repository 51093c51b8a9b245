"""A schematic may show the open line between two stations as a figure of its own: a plain line with signals."""

import numpy as np

from ...geometry import Array
from ...yard.railway import BESIDE, SIDING, SPACING, VEHICLE
from ..marks import Marks
from ..sections import STATIONS
from ..settings import HABIT, MOSTLY

LAMP_ACROSS = (1.0, 6.0)  # m across
MAX_LINES = 50  # the longest are looked at: a sheet has few figures


def open_lines(track: Array, lines: Array, marks: Marks) -> Array:
    """Among `lines`, the long ones far from the `track` that have lamps all along. Each is a mask of the ink."""
    ink, found = marks.ink, np.zeros(len(track), bool)
    lengths, station = ink.segments.totals * marks.scale.metres, ink.segments.only(track, marks.scale.factors)
    layers = {ink.styles[style].layer for style in np.unique(ink.style[track]).tolist()}
    on_its_layer = ink.in_styles({style for style in ink.styles if style.layer in layers})
    long = np.flatnonzero(lines & on_its_layer & (lengths >= max(MOSTLY * lengths[track].max(), SIDING)))
    for number in long[np.argsort(-lengths[long])][:MAX_LINES].tolist():
        line = marks.shape(number).line
        near = station.near([line.at(line.length * share) for share in STATIONS], BESIDE)
        others = near.line != (np.count_nonzero(track[:number]) if track[number] else -1)
        if not ink.strokes[number].closed and not others.any():
            lamps = [
                each for each in marks.around(line.at(line.length / 2), line.length / 2, *LAMP_ACROSS) if each.radius
            ]
            feet = [(lamp.radius, *line.project(lamp.middle)) for lamp in lamps]
            places = {along // (2 * VEHICLE) for radius, aside, along in feet if radius < aside < SPACING}
            found[number] = len(places) >= HABIT
    return found

"""A spline is followed to a share of its own size, so a lamp may come as thousands of points."""

from dataclasses import replace

import numpy as np
import shapely

from ...drawing import Stroke

MANY_POINTS = 200
SMALL = 0.03  # of the sheet: a shape of this size is a symbol or a letter
DETAIL = 0.002  # of its own size: what is finer says nothing about a symbol


def thinned(strokes: list[Stroke]) -> list[Stroke]:
    dense = [number for number, stroke in enumerate(strokes) if len(stroke.points) > MANY_POINTS and stroke.closed]
    if not dense:
        return strokes
    starts, strokes = np.array([stroke.points[0] for stroke in strokes], complex), list(strokes)
    sheet = np.hypot(*(np.subtract(*np.quantile(each, (0.95, 0.05))) for each in (starts.real, starts.imag)))
    for number in dense:
        stroke, points = strokes[number], np.array(strokes[number].points, complex)
        size = np.hypot(np.ptp(points.real), np.ptp(points.imag))
        if size < SMALL * sheet and not stroke.bulges:
            line = shapely.linestrings(points.real, points.imag).simplify(DETAIL * size)
            kept = shapely.get_coordinates(line).view(complex).ravel().tolist()
            strokes[number] = replace(stroke, points=kept, heights=stroke.heights and stroke.heights[: len(kept)])
    return strokes

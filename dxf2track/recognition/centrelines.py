"""Makes a centreline from two rails."""

import numpy as np

from ..geometry import Line, Segments, dot, unit
from .rails import MOSTLY, RAIL_HEAD, SAME, STATIONS, found, mostly
from .units import PARALLEL

MIN_UNRAILED = 15.0  # m: among rails, a shorter line without a mate is a part of a switch


def centrelines(lines: list[Line], gauge: float) -> list[Line]:
    """Each rail moved half way to its mate, and any centrelines that the plan has as well.

    Both rails give the same line, or each a part of it where one has a gap. The copies are merged later.
    """
    segments = Segments([line.points for line in lines])
    counts = np.clip(segments.totals / 2, len(STATIONS), 50).astype(int)  # a section every 2 m or more
    points, on, owner = segments.spread(counts)
    hits = segments.abreast(points, segments.direction[on], gauge + SAME, PARALLEL)
    left, right = (
        np.bincount(owner, found(hits, np.abs(hits.distance - side) <= SAME, len(owner)), len(lines)) / counts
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
        line for line, within in zip(single, mostly(np.bincount(inside.point, minlength=len(places)) > 0)) if not within
    ]


def _offset(line: Line, left: float) -> Line:
    directions = [unit(b - a) for a, b in zip(line.points, line.points[1:])]
    before = [directions[-1] if line.ring else directions[0], *directions]
    after = [*directions, directions[0] if line.ring else directions[-1]]
    points = [p + 1j * left * (a + b) / max(1 + dot(a, b), 1) for p, a, b in zip(line.points, before, after)]
    # Inside a bend, a short segment comes out reversed.
    keep = [i for i, d in enumerate(directions) if dot(points[i + 1] - points[i], d) > 0] or [0]
    return Line([*(points[i] for i in keep), points[-1]], [line.sources[i] for i in keep])

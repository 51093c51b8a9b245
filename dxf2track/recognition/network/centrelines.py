"""Makes a centreline from two rails."""

import numpy as np

from ...geometry import Line, Segments, dot, line_of, side_of, unit
from ..sections import RAIL_HEAD, SAME, STATIONS, found, mostly
from ..settings import EXACT, MOSTLY, PARALLEL

OPEN_BLADE = 0.25  # m: a blade that is drawn open stands this far from its stock rail at most
BLADE = 25.0  # m from the tip of a blade to its heel, at most
MIN_UNRAILED = 15.0  # m: among rails, a shorter line without a mate is a part of a switch


def centrelines(lines: list[Line], gauge: float) -> list[Line]:
    """Each rail moved half way to its mate, and any centrelines that the plan has as well.

    Both rails give the same line, or each a part of it where one has a gap. The copies are merged later.
    """
    segments = Segments([line.points for line in lines])
    lines = _without_open_blades(lines, segments, gauge)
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


def _without_open_blades(lines: list[Line], segments: Segments, gauge: float) -> list[Line]:
    """A blade that is drawn open is out of gauge as far as its heel. Its closed mate shows where the track runs."""
    ends, _ = segments.ends()
    hits = segments.near(ends, OPEN_BLADE)
    hits = hits.where(hits.line != line_of(hits.point)).nearest()
    lines = list(lines)
    for end in hits.point[hits.distance > 2 * SAME].tolist():
        line = lines[line_of(end)].reversed() if side_of(end) else lines[line_of(end)]
        steps = np.arange(0, min(BLADE, line.length / 2), 0.5)
        points, ways = (np.array(list(map(each, steps)), complex) for each in (line.at, line.direction))
        beside = segments.abreast(points, ways, gauge + SAME, PARALLEL)
        in_gauge = found(beside, np.abs(np.abs(beside.distance) - gauge) <= EXACT, len(steps))
        heel = len(steps) - int(np.argmin(in_gauge[::-1]))
        if not in_gauge.all() and heel < len(steps) and not line.ring:
            lines[line_of(end)] = line.cut(float(steps[heel]), line.length)
    return lines


def _offset(line: Line, left: float) -> Line:
    directions = [unit(b - a) for a, b in zip(line.points, line.points[1:])]
    before = [directions[-1] if line.ring else directions[0], *directions]
    after = [*directions, directions[0] if line.ring else directions[-1]]
    points = [p + 1j * left * (a + b) / max(1 + dot(a, b), 1) for p, a, b in zip(line.points, before, after)]
    # Inside a bend, a short segment comes out reversed.
    keep = [i for i, d in enumerate(directions) if dot(points[i + 1] - points[i], d) > 0] or [0]
    return Line([*(points[i] for i in keep), points[-1]], [line.sources[i] for i in keep])

"""Cross-sections through lines, to see what runs beside them."""

import numpy as np

from ..geometry import Array, Hits, Segments
from .settings import MOSTLY

SAME = 0.025  # m: rails keep their distance this well, on chords and in surveys too
RAIL_HEAD = 0.12  # m: a survey draws each rail as several lines within this of its running edge
STATIONS = np.array([0.1, 0.3, 0.5, 0.7, 0.9])  # where along a line its cross-sections are taken
MIDDLE = 0.5
SHORT = 6.0  # m: along a shorter line, one cross-section is enough
ALONG = 3.0  # degrees within which one line runs beside another
WIDENING = (1 / 16, 1 / 4, 1.0)  # of the reach: among dense lines, a search that starts narrow has far less to sift


def at_stations(segments: Segments) -> tuple[Array, Array]:
    """The points at each line's stations, and the segment of each."""
    lines = np.repeat(np.arange(len(segments.totals)), len(STATIONS))
    return segments.locate(lines, np.outer(segments.totals, STATIONS).ravel())


def found(hits: Hits, keep: Array, sections: int) -> Array:
    """For each section, whether it has one of the hits to keep."""
    return np.bincount(hits.point[keep], minlength=sections) > 0


def share(at_sections: Array) -> Array:
    return at_sections.reshape(-1, len(STATIONS)).mean(axis=1)


def mostly(at_sections: Array) -> Array:
    return share(at_sections) >= MOSTLY


def distances_from(track: Segments, segments: Segments, reach: float, among: Array | None = None) -> Array:
    """From each station of each line to the nearest track that runs beside it. Infinite where there is none.

    Lines outside the mask `among` are not looked at.
    """
    points, on = at_stations(segments)
    short = segments.totals < SHORT
    asked = ~short[:, None] | (STATIONS == MIDDLE)
    asked = np.flatnonzero(asked if among is None else asked & among[:, None])
    distance = np.full(len(points), np.inf)
    for part in WIDENING:
        hits = track.abreast(points[asked], segments.direction[on[asked]], part * reach, ALONG)
        np.minimum.at(distance, asked[hits.point], np.abs(hits.distance))
        asked = asked[np.isinf(distance[asked])]
    by_line = distance.reshape(-1, len(STATIONS))
    by_line[short] = by_line[short][:, STATIONS == MIDDLE]
    return distance

"""What tracks end at: buffer stops and turntables."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from ...drawing import Symbol
from ...findings import Report
from ...geometry import close_pairs, cross, dot, unit
from .. import words
from ..ink import Ink
from ..marks import Marks, Shape
from ..settings import Settings
from ..switches import Layout, Track
from ..track import TrackLines
from .matching import match
from .symbols import BESIDE_POINT, ON_POINT

OVERRUN = 20.0  # m: a friction buffer stop stands before the end of its track, by what it may slide
TURNTABLE = (4.0, 25.0)  # m of radius
SAME_BAR = 0.01  # relative


def find_buffer_stops(
    symbols: Mapping[int, Symbol], layout: Layout, track: TrackLines, marks: Marks, settings: Settings, report: Report
) -> dict[tuple[Track, int], str]:
    ends = layout.free_ends
    stops = {} if settings.model else _bars(layout, marks)  # on a model every sleeper would be one
    blocks = list(symbols.values())
    places = [settings.scale.ground(symbol.at) for symbol in blocks]
    near = zip(*(each.tolist() for each in close_pairs(places, [t.line.end(end) for t, end in ends], OVERRUN)))
    costs = {(i, j): d for i, j, d in near if d <= BESIDE_POINT or ends[j][0].line.project(places[i])[0] <= ON_POINT}
    matched = match(costs, 2 * OVERRUN)
    for number, (symbol, at) in enumerate(zip(blocks, places)):
        if number in matched:
            stops[ends[matched[number]]] = symbol.handle
        elif not any(line.project(at)[0] <= BESIDE_POINT for line in track.removed):
            message = "a buffer stop stands at no track's end"
            report.add("stray-equipment", message, at, layer=symbol.layer, handles=[symbol.handle])
    return stops


def _bars(layout: Layout, marks: Marks) -> dict[tuple[Track, int], str]:
    ink, bars = marks.ink, dict[tuple[Track, int], Shape]()
    for track, end in layout.free_ends:
        at, outward = track.line.end(end), track.line.outward(end, 1)
        if (bar := marks.bar_at(at, outward)) and bar.stroke.symbol is None:
            aside = [cross(outward, point - at) for point in bar.line.points]
            if min(max(aside), -min(aside)) >= (max(aside) - min(aside)) / 4:  # a wedge's closing side is one-sided
                bars[track, end] = bar

    def is_a_tick(bar: Shape) -> bool:
        """The same stroke stands across the track in many other places: at joints, or as a sleeper."""
        length, layer = ink.segments.totals[bar.number], bar.stroke.style.layer
        alike = (ink.style == ink.style[bar.number]) & (np.abs(ink.segments.totals - length) <= SAME_BAR * length)
        at_ends = sum(alike[each.number] for each in bars.values())
        return bool(alike.sum() > 3 * at_ends) and not words.says(words.BUFFER_STOP, layer)

    return {end: bar.stroke.handle for end, bar in bars.items() if not is_a_tick(bar)}


def report_turntables(ink: Ink, layout: Layout, settings: Settings, report: Report) -> None:
    radii = ink.segments.totals * settings.scale.metres / (2 * np.pi)
    sized = np.flatnonzero((radii >= TURNTABLE[0]) & (radii <= TURNTABLE[1])).tolist()
    circles = [stroke for number in sized if (stroke := ink.strokes[number]).circle]
    centres = np.array([settings.scale.ground((s.points[0] + s.points[1]) / 2) for s in circles], complex)
    radii = np.array([abs(s.points[1] - s.points[0]) / 2 * settings.scale.metres for s in circles])
    ends, roads = layout.free_ends, Counter[int]()
    for i, j, distance in zip(*close_pairs(centres, [track.line.end(end) for track, end in ends], radii + 1)):
        track, end = ends[j]
        radial = dot(track.line.outward(end, 1), unit(centres[i] - track.line.end(end))) > 0.99
        roads[int(i)] += distance > radii[i] - 1 and radial
    seen: list[complex] = []
    for i, count in sorted(roads.items()):
        if count and all(abs(centres[i] - other) > TURNTABLE[0] for other in seen):
            seen.append(centres[i])
            report.add(
                "turntable",
                f"{count} track(s) end at a turntable of {2 * radii[i]:.1f} m",
                centres[i],
                layer=circles[i].style.layer,
                handles=[circles[i].handle],
                measured=2 * radii[i],
            )

"""Bridges a break that has a cause in it. One without stays open, for the checks to report."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...geometry import Line, Sketch, cross, dot, facing, line_of, recurring, side_of, slope, unit
from ...yard.railway import SIDING, SPACING, VEHICLE
from ..ink import Piece
from ..marks import MAX_MARK, Marks
from ..settings import EXACT, HABIT, IN_LINE, MOSTLY, Settings, Strokes

MAX_BREAK = 60.0  # m: a motorway bridge, or a long name
AIM_OVER = 2.0  # m over which an end's direction is taken
JOINT = 2.6  # m: an insulated joint is drawn as a break of up to this
ON_LINE = 0.45  # m from the line of a break to a mark that stands in it
TEXT_ON_LINE = 0.75  # of its height, from the line to the middle of a text that stands in it
TEXT_MARGIN = 4.0  # heights, that are left free round a text, both sides together
PARAPET = 5.0  # m from a break's end to the edge of the bridge
ACROSS = 25.0  # degrees: a road or a line passes over at no flatter an angle
SAME_WIDTH = 0.02  # relative
FLANGEWAY = 0.6  # m: a rail is broken by up to this at a frog
LEG_MISS = 0.32 * SPACING  # m to the side of its line, that a diverging leg may be drawn to stop
SHORTEST_LEG = 0.7 * SPACING  # m: a steep crossover, less its two gaps
LEG_RUN = 20.0  # m that such a leg may lack


@dataclass(frozen=True)
class Break:
    start: complex
    stop: complex
    slack: float  # m that the dashes of its lines leave open
    usual: bool  # many breaks are just as wide
    rails: bool

    @property
    def width(self) -> float:
        return abs(self.stop - self.start)

    @property
    def middle(self) -> complex:
        return (self.start + self.stop) / 2

    def local(self, point: complex) -> complex:
        """Along the break from its start, and to its left."""
        return (point - self.start) * unit(self.stop - self.start).conjugate()


@dataclass(frozen=True)
class Bridge:
    points: list[complex]
    source: int  # of the line that it carries on
    cause: str


def _dashes(gap: Break, marks: Marks) -> bool:
    return gap.width <= gap.slack * 1.1


def _text(gap: Break, marks: Marks) -> bool:
    inside = [
        text
        for text in marks.writing(gap.middle, gap.width * 0.6)
        if abs(gap.local(text.at).imag) <= TEXT_ON_LINE * text.height and 0 < gap.local(text.at).real < gap.width
    ]
    # Fonts are not at hand, so a text may be much wider than it is taken to be.
    return gap.width <= sum(1.4 * text.width + TEXT_MARGIN * text.height for text in inside)


def _symbol(gap: Break, marks: Marks) -> bool:
    """Marks that stand on the line fill the break, but for the width of a joint."""
    spans = []
    for shape in marks.around(gap.middle, gap.width / 2 + ON_LINE):
        points = list(map(gap.local, shape.line.points))
        along, aside = [point.real for point in points], [point.imag for point in points]
        on_line = min(aside) <= ON_LINE and max(aside) >= -ON_LINE
        # A piece of the track itself, or of another that passes, is no mark.
        stands_out = shape.stroke.closed or max(aside) - min(aside) > (max(along) - min(along)) / 3
        if on_line and stands_out and min(along) <= gap.width + EXACT and max(along) >= -EXACT:
            spans.append((max(min(along), 0), min(max(along), gap.width)))
    filled = reached = 0.0
    for start, stop in sorted(spans):
        filled, reached = filled + max(0, stop - max(start, reached)), max(reached, stop)
    return bool(spans) and gap.width - filled <= JOINT and not marks.scale.model


def _bridge(gap: Break, marks: Marks) -> bool:
    """Long lines pass over it at both its ends, or one passes right through its middle."""
    way = unit(gap.stop - gap.start)
    if gap.width <= JOINT or marks.bar_at(gap.start, way) or marks.bar_at(gap.stop, -way):
        return False
    places = []
    for shape in marks.around(gap.middle, gap.width / 2 + PARAPET, VEHICLE, np.inf):
        points = list(map(gap.local, shape.line.points))
        for a, b in pairwise(points):
            if a.imag * b.imag <= 0 and a.imag != b.imag and slope(1, b - a) >= ACROSS:
                places.append(a.real + (b.real - a.real) * a.imag / (a.imag - b.imag))
    edge = min(PARAPET, gap.width / 3)
    parapets = all(any(abs(place - end) <= edge for place in places) for end in (0, gap.width))
    return parapets or (gap.width <= MAX_MARK and any(abs(place - gap.width / 2) <= gap.width / 8 for place in places))


def _habit(gap: Break, marks: Marks) -> bool:
    return gap.usual and gap.width <= JOINT


def _frog(gap: Break, marks: Marks) -> bool:
    return gap.rails and gap.width <= FLANGEWAY


CAUSES: dict[str, Callable[[Break, Marks], bool]] = {
    "dashes or a small miss": _dashes,
    "a frog": _frog,
    "a text": _text,
    "a symbol": _symbol,
    "a bridge": _bridge,
    "a joint": _habit,
}


def bridges_in_line(
    runs: list[Line], sketch: Sketch, strokes: Strokes, marks: Marks, rails: bool, settings: Settings
) -> list[Bridge]:
    """Across the breaks between two ends that face each other."""
    ends = _of_track(sketch.open_ends(settings.reach), runs, sketch)
    outward = np.array([runs[line_of(end)].outward(side_of(end), AIM_OVER) for end in ends], complex)
    gaps = facing(sketch.ends[ends], outward, MAX_BREAK, IN_LINE, settings.landing)
    usual = recurring(gaps.width, gaps.width * SAME_WIDTH) > HABIT
    bridges, total = [], sketch.over_component(sketch.lengths)
    for (first, second, width), is_usual in zip(gaps.rows(), usual.tolist()):
        shorter, longer = sorted(total[line_of(ends[[first, second]])])
        if (
            width <= settings.reach or longer < VEHICLE or shorter < min(width / 2, SIDING)
        ):  # a tick that happens to point at something
            continue
        sources = [runs[line_of(end)].sources[-side_of(end)] for end in (ends[first], ends[second])]
        start, stop = complex(sketch.ends[ends[first]]), complex(sketch.ends[ends[second]])
        slack = max(settings.landing / 1.1, *(_slack(strokes, source, settings) for source in sources))
        gap = Break(start, stop, slack, is_usual and width > settings.landing, rails)
        if cause := next((cause for cause, explains in CAUSES.items() if explains(gap, marks)), None):
            bridges.append(Bridge(_curve(start, outward[first], stop, outward[second]), sources[0], cause))
    return bridges


def bridges_to_lines(
    runs: list[Line], sketch: Sketch, strokes: Strokes, marks: Marks, settings: Settings
) -> list[Bridge]:
    """From each diverging leg that is drawn to stop beside its line."""
    ends = sketch.free[sketch.lengths[line_of(sketch.free)] >= SHORTEST_LEG]
    hits = sketch.segments.ahead(sketch.ends[ends], sketch.outward[ends], LEG_RUN)
    hits = hits.where(sketch.lengths[hits.line] >= SHORTEST_LEG).nearest()
    slopes = sketch.segments.slopes(hits, sketch.outward[ends])
    aside = hits.distance * np.sin(np.radians(slopes))
    near = (slopes <= settings.max_turn) & (aside > settings.landing) & (aside <= 2 * LEG_MISS)
    hits, aside = hits.where(near), aside[near]
    alike = recurring(aside, aside / 4)
    usual = (alike >= HABIT) & (alike >= MOSTLY * (len(aside) + sketch.forks.sum()))
    loosely_drawn = settings.schematic and settings.profile.drawing.tolerance is None
    bridges = []
    for number, (point, _, run, _) in enumerate(hits.rows()):
        end = ends[point]
        start, way = complex(sketch.ends[end]), complex(sketch.outward[end])
        source = runs[line_of(end)].sources[-side_of(end)]
        gap = Break(start, start + way * run, _slack(strokes, source, settings), False, False)
        by_habit = aside[number] <= LEG_MISS and (usual[number] or loosely_drawn) and not marks.bar_at(start, way)
        if by_habit or _dashes(gap, marks) or (settings.schematic and _text(gap, marks)):
            bridges.append(Bridge([gap.start, gap.stop], source, "a switch"))
    return bridges


def _of_track(ends: np.ndarray, runs: list[Line], sketch: Sketch) -> np.ndarray:
    """The ends of the runs that are long, or that hang on others: a lone short one is a mark."""
    held = sketch.over_component(sketch.lengths) >= SPACING / 2
    return ends[(held & np.array([not run.ring for run in runs], bool))[line_of(ends)]]


def _slack(strokes: Strokes, source: int, settings: Settings) -> float:
    stroke = strokes[source]
    return stroke.slack * settings.scale.metres if isinstance(stroke, Piece) else 0.0


def _curve(start: complex, leaving: complex, stop: complex, back: complex) -> list[complex]:
    """The chord, or on a curve two chords through the middle of the arc."""
    way = unit(stop - start)
    rise = abs(stop - start) * (cross(way, leaving) + cross(way, back)) / 8
    bowed = abs(rise) > 10 * EXACT and dot(way, leaving) > 0
    return [start, (start + stop) / 2 + 1j * way * rise, stop] if bowed else [start, stop]

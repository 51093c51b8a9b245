"""A first look at the whole sheet: which lines are smooth, and how they hang together. It needs no unit."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from ...drawing import Drawing, Style
from ...errors import InputError, NoTrack, suggest
from ...findings import Report
from ...geometry import Array, Segments, Sketch, components, facing, line_of, recurring
from ...profile import Profile
from ...profile.settings import matches
from ...yard.railway import MAX_SCHEMATIC_TURN
from .. import words
from ..ink import Ink
from ..settings import HABIT, MOSTLY, Findings

SHARP = 20.0  # degrees: track drawn to scale has no sharper corner
FORK_ANGLE = 62.0  # degrees: up to this an end on a line counts as a fork, the 60 of schematics included
REACH_OF_EXTENT = 1e-4  # 10 cm in a station of 1 km
REACH_OF_LENGTH = 0.02  # of the median line, so that a plan of a whole region does not blur
LONG = 0.02  # of the longest connected run: anything shorter is a sleeper, a tick or a letter
BREAK = 0.03  # of the extent: a line may be broken over so much, for a text or a bridge
SAME_COURSE = 1.0  # degrees between the two sides of such a break
SHORT_LEG = 0.008  # of the extent: by so much a diverging leg may be drawn to stop short
JAGGED_STYLE = 0.1  # with less of its length smooth, a style's few smooth lines are so by chance
MANY = 1000  # lines: among fewer, a few tracks may hide on a layer of other things


@dataclass(frozen=True)
class Overview:
    """In the drawing's units. The first two arrays have a value for each stroke, the others for each smooth one."""

    allowed: Array  # neither the user nor a limit rules it out
    smooth: Array
    sketch: Sketch
    component: Array  # across breaks too
    forks: Array  # its ends that branch off another line
    given: frozenset[Style]  # the styles that the user calls track
    barred: frozenset[Style]
    reach: float
    extent: float

    @property
    def runs(self) -> Array:
        """The length of all that each line hangs together with."""
        return self.over_component(self.sketch.lengths)

    def over_component(self, values: Array) -> Array:
        return np.bincount(self.component, values)[self.component]

    def own_style_spans(self, style: Array) -> Array:
        """How far across each line reaches, together with those of its own style that it hangs together with."""
        sketch = self.sketch
        own, host = line_of(sketch.smooth.point), sketch.smooth.line
        alike = style[own] == style[host]
        part = components(len(style), own[alike], host[alike])
        spans = []
        for values in (sketch.ends.real, sketch.ends.imag):
            low, high = np.full(part.max() + 1, np.inf), np.full(part.max() + 1, -np.inf)
            np.minimum.at(low, np.repeat(part, 2), values)
            np.maximum.at(high, np.repeat(part, 2), values)
            spans.append(high - low)
        return np.maximum(np.hypot(*spans)[part], sketch.lengths)

    def as_strokes(self, chosen: Array) -> Array:
        """From a mask of the smooth strokes to one of all."""
        mask = self.smooth.copy()
        mask[self.smooth] = chosen
        return mask

    def long(self, own: Array) -> Array:
        """The smooth strokes, of any style, that are in long runs as measured by those of the mask `own`."""
        runs = self.runs
        longest = runs[own[self.smooth]].max(initial=0) or runs.max()
        return self.as_strokes(runs >= LONG * min(longest, self.extent))


def overview_of(drawing: Drawing, ink: Ink, profile: Profile) -> tuple[Overview, Findings]:
    report = Report()
    given, barred = _users_styles(drawing, ink, profile, report)
    allowed = ~ink.in_styles(barred)
    drawn_legs = ink.is_leg & ~ink.is_filled
    named = ink.in_styles(given | {style for style in ink.styles if words.weight(style.layer) > 1})
    rings = np.array([stroke.circle for stroke in ink.strokes], bool) & named
    smooth_lines = _smooth(ink)
    for usable in ((ink.is_line | drawn_legs) & smooth_lines, ink.is_line, rings):
        if (smooth := usable & allowed).any():
            break
    else:
        raise no_track(drawing, "it has no open lines")
    segments = ink.segments.only(smooth)
    extent = _extent(segments)
    reach = min(REACH_OF_EXTENT * extent, REACH_OF_LENGTH * _typical(segments.totals))
    if heaped := _heaped(ink, np.flatnonzero(smooth), segments, reach, profile, report):
        allowed[heaped] = smooth[heaped] = False
        if not smooth.any():
            raise no_track(drawing, report.findings[-1].message)
        segments = ink.segments.only(smooth)
    sketch = Sketch(segments, reach, FORK_ANGLE)
    broken, beyond = _across_breaks(sketch, ink.style[smooth], extent)
    legs, hosts = _legs_that_stop_short(sketch, extent)
    component = sketch.joined(np.concatenate((broken, legs)), np.concatenate((beyond, hosts)))
    # Barbs and hatching fork too, but they are short and lead nowhere.
    leads_on = (sketch.lengths >= LONG * extent / 2) | (sketch.per_line(sketch.continued) == 2)
    forks = sketch.forks * leads_on + np.bincount(legs, minlength=len(leads_on))
    overview = Overview(allowed, smooth, sketch, component, forks, given, barred, reach, extent)
    return overview, tuple(report.findings)


def no_track(drawing: Drawing, why: str) -> NoTrack:
    causes = [f.message for f in drawing.report.findings if f.name in ("missing-xref", "unread-object", "bad-entity")]
    if drawing.hidden:
        causes.append(f"layers that are frozen or off were not read: {', '.join(sorted(drawing.hidden)[:8])}")
    advice = "; ".join(c for c in causes[:4] if c != why) or "if it has track, name its layer with --layer"
    refusal = NoTrack(f"no track found in the drawing: {why}; {advice}")
    refusal.layers = tuple(sorted(Counter(stroke.style.layer for stroke in drawing.strokes).items()))
    return refusal


def _users_styles(
    drawing: Drawing, ink: Ink, profile: Profile, report: Report
) -> tuple[frozenset[Style], frozenset[Style]]:
    """The styles that the user calls track, and those that the user rules out."""
    wanted = profile.drawing
    for what, patterns, known in (
        ("layer", wanted.layer, {style.layer for style in ink.styles} | {s.layer for s in drawing.symbols}),
        ("linetype", wanted.linetype, {style.linetype for style in ink.styles}),
    ):
        if patterns and not any(matches(name, patterns) for name in known):
            raise InputError(
                f"the drawing has no lines with the {what} {patterns[0]!r}{suggest(patterns[0], sorted(known))}"
            )
        for pattern in patterns:
            if not any(matches(name, (pattern,)) for name in known):
                report.add("unused-override", f"the drawing has no lines with the {what} {pattern!r}")
    given, barred = set(), set()
    for style in ink.styles:
        choice = profile.layer_choice(style.layer)
        fits = (
            all(matches(style.linetype, types) for types in (wanted.linetype, choice.linetypes) if types)
            and (not choice.colours or style.colour in choice.colours)
            and (not choice.widths or style.width in choice.widths)
        )
        if (
            not fits
            or profile.style_role(style) == "ignore"
            or (choice.role == "ignore" and not matches(style.layer, wanted.layer))
        ):
            barred.add(style)
        elif matches(style.layer, wanted.layer) if wanted.layer else choice.role == "track":
            given.add(style)
    return frozenset(given), frozenset(barred)


def _smooth(ink: Ink) -> Array:
    segments = ink.segments
    after, turn = segments.corners()
    level = np.minimum(np.abs(segments.direction.real), np.abs(segments.direction.imag)) < 1e-6
    # A schematic bends sharply, but between long straight pieces of which most lie level or run the same way.
    schematic_bend = (np.abs(turn) <= MAX_SCHEMATIC_TURN) & (level[after] | level[after - 1] | _is_ruled(turn))
    sharp = after[(np.abs(turn) > SHARP) & ~schematic_bend]
    smooth = (np.bincount(segments.line[sharp], minlength=len(ink.strokes)) == 0) & (segments.totals > 0)
    lengths = segments.totals * ink.is_line
    by_chance = np.bincount(ink.style, lengths * smooth) < JAGGED_STYLE * np.bincount(ink.style, lengths)
    return smooth & ~(by_chance & (np.bincount(ink.style) > MANY) & (len(ink.styles) > 1))[ink.style]


def _is_ruled(turn: Array) -> Array:
    """Whether each turn is one of a set square's."""
    return np.abs((np.abs(turn) + 7.5) % 15 - 7.5) < 0.01


def _extent(segments: Segments) -> float:
    """The size of the plan, without the odd line that lies far away."""
    every = np.concatenate((segments.start, segments.stop))
    low, high = (complex(*np.quantile((every.real, every.imag), q, axis=1, method="nearest")) for q in (0.02, 0.98))
    return abs(high - low) or float(np.abs(every - every[0]).max())


def _typical(lengths: Array) -> float:
    """The length of the line that the middle metre belongs to."""
    ordered = np.sort(lengths)
    return float(ordered[np.searchsorted(np.cumsum(ordered), ordered.sum() / 2)])


def _heaped(ink: Ink, numbers: Array, segments: Segments, reach: float, profile: Profile, report: Report) -> list[int]:
    """Lines that end by the hundred on one point. Comparing each with each would never finish."""
    limit = profile.limits.ends_on_point
    _, cell, counts = np.unique(np.round(segments.ends()[0] / reach), return_inverse=True, return_counts=True)
    heaps: dict[int, list[int]] = defaultdict(list)
    for end in np.flatnonzero(counts[cell] > limit).tolist():
        heaps[cell[end]].append(int(numbers[line_of(end)]))
    heaped: set[int] = set()
    for heap in (heap for heap in heaps.values() if not heaped.issuperset(heap)):
        copies = {(*ink.strokes[number].points,): number for number in reversed(heap)}
        heaped.update(set(heap) - set(copies.values()) if len(copies) <= limit else heap)
        first = ink.strokes[heap[0]]
        report.add(
            "bad-entity",
            f"{len(heap)} lines, such as {first.handle}, end on one point, over the limit ends_on_point of {limit}, "
            f"and {'the copies among them ' if len(copies) <= limit else ''}were left out",
            layer=first.style.layer,
            handles=[ink.strokes[number].handle for number in heap],
        )
    return sorted(heaped)


def _across_breaks(sketch: Sketch, style: Array, extent: float) -> tuple[Array, Array]:
    """Pairs of long lines of one style that are in line with each other."""
    lengths = sketch.over_component(sketch.lengths)[line_of(sketch.free)]
    ends, lengths = sketch.free[lengths >= LONG * extent], lengths[lengths >= LONG * extent]
    gaps = facing(sketch.ends[ends], sketch.outward[ends], np.minimum(BREAK * extent, lengths / 4), SAME_COURSE)
    first, second = line_of(ends[gaps.first]), line_of(ends[gaps.second])
    same = style[first] == style[second]
    return first[same], second[same]


def _legs_that_stop_short(sketch: Sketch, extent: float) -> tuple[Array, Array]:
    """Lines and those that they head for, where it is the office's habit to leave the same gap at each switch."""
    long = sketch.lengths >= LONG * extent / 2
    ends = sketch.free[long[line_of(sketch.free)]]
    hits = sketch.segments.ahead(sketch.ends[ends], sketch.outward[ends], SHORT_LEG * extent).nearest()
    slopes = sketch.segments.slopes(hits, sketch.outward[ends])
    hits, slopes = hits.where(keep := long[hits.line] & (slopes <= FORK_ANGLE)), slopes[keep]
    aside = hits.distance * np.sin(np.radians(slopes))
    alike = recurring(aside, aside / 10)
    usual = alike >= max(HABIT, MOSTLY * sketch.forks[long].sum(), MOSTLY * len(aside))
    return line_of(ends[hits.point[usual]]), hits.line[usual]

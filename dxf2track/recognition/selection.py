"""Finds the styles that track is drawn in, by how their lines look and join. It needs no unit."""

from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from ..drawing import Drawing, Stroke, Style
from ..errors import InputError, NoTrack, suggest
from ..geometry import Segments
from ..geometry.segments import Array
from ..profile.settings import matches
from . import words
from .settings import MAX_SCHEMATIC_TURN, Settings
from .sketch import Sketch

ARC_STEP = 1.0  # degrees: enough for a branch to be seen to end on an arc
SHARP = 20.0  # degrees: track drawn to scale has no sharper corner
FORK_ANGLE = 50.0  # degrees: up to this an end on a line counts as a fork, the 45 of schematics included
REACH_OF_EXTENT = 1e-4  # 10 cm in a station of 1 km
REACH_OF_LENGTH = 0.02  # of the median line, so that a plan of a whole region does not blur
LONG = 0.02  # of the longest connected run: anything shorter is a sleeper, a tick or a letter
JAGGED_STYLE = 0.1  # with less of its length smooth, a style's few smooth lines are so by chance
MANY = 1000  # lines: among fewer, a few tracks may hide on a layer of other things
IN_NETWORK = 0.3  # of a style's length, joined to the main network
DESPITE_NAME = 0.8  # the same, where its name speaks against it: sidings are called roads too
OF_NETWORK = 0.2  # of the main network's length, drawn in a style that also holds much else
FORKED = 0.6  # of a style's length, in networks of its own
OWN_FORKS = 4  # fewer forks happen by chance
HINT = 5.0  # how much a telling name weighs


@dataclass
class Selection:
    styles: set[Style]
    strokes: list[Stroke]  # all that are usable, of any style
    long: list[Stroke]  # the smooth ones that belong to long runs, of any style
    long_points: list[list[complex]]
    lengths: dict[Style, float]  # of all the open lines of each style
    reach: float
    given: bool  # by the user


def select(drawing: Drawing, settings: Settings) -> Selection:
    strokes, given = _allowed(drawing, settings)
    loose = [stroke for stroke in strokes if not stroke.circle and _may_be_track(stroke)]
    loose = loose or [s for s in strokes if s.circle and (s.style in given or weight(s.style) > 1)]  # a mere ring
    points = [stroke.stepped(ARC_STEP) for stroke in loose]
    segments = Segments(points)
    drawn: dict[Style, float] = defaultdict(float)
    for stroke, length in zip(loose, segments.totals.tolist()):
        drawn[stroke.style] += length
    smooth = _smooth(loose, segments)
    if not smooth.any():
        smooth = (segments.totals > 0) & np.array([not stroke.closed for stroke in loose], bool)
    if not smooth.any():
        raise no_track(drawing, "it has no open lines")
    extent = _extent(segments.start[smooth[segments.line]], segments.stop[smooth[segments.line]])
    reach = min(REACH_OF_EXTENT * extent, REACH_OF_LENGTH * _typical(segments.totals[smooth]))
    heaped = _heaps([loose[i] for i in np.flatnonzero(smooth)], reach, settings)
    chosen = [i for i in np.flatnonzero(smooth).tolist() if loose[i] not in heaped]
    if not chosen:
        raise no_track(drawing, settings.report.findings[-1].message)
    loose, points = [loose[i] for i in chosen], [points[i] for i in chosen]
    sketch = Sketch(points, reach, FORK_ANGLE)
    styles = _judge(loose, sketch, drawn, given, settings)
    if not styles:
        raise no_track(drawing, "none of its lines look like track")
    runs = sketch.over_component(sketch.segments.totals)
    longest = max(run for run, stroke in zip(runs, loose) if stroke.style in styles) if not given else runs.max()
    long = np.flatnonzero(runs >= min(LONG * longest, LONG * extent)).tolist()
    strokes = [stroke for stroke in strokes if stroke not in heaped]
    return Selection(styles, strokes, [loose[i] for i in long], [points[i] for i in long], drawn, reach, bool(given))


def no_track(drawing: Drawing, why: str) -> NoTrack:
    causes = [f.message for f in drawing.report.findings if f.name in ("missing-xref", "unread-object", "bad-entity")]
    if drawing.hidden:
        causes.append(f"layers that are frozen or off were not read: {', '.join(sorted(drawing.hidden)[:8])}")
    advice = "; ".join(c for c in causes[:4] if c != why) or "if it has track, name its layer with --layer"
    refusal = NoTrack(f"no track found in the drawing: {why}; {advice}")
    refusal.layers = tuple(sorted(Counter(stroke.style.layer for stroke in drawing.strokes).items()))
    return refusal


def _allowed(drawing: Drawing, settings: Settings) -> tuple[list[Stroke], set[Style]]:
    """The strokes that the user has not ruled out, and the styles that the user calls track."""
    profile, wanted = settings.profile, settings.profile.drawing
    styles = {stroke.style for stroke in drawing.strokes}
    for what, patterns, known in (
        ("layer", wanted.layer, {style.layer for style in styles} | {s.layer for s in drawing.symbols}),
        ("linetype", wanted.linetype, {style.linetype for style in styles}),
    ):
        if patterns and not any(matches(name, patterns) for name in known):
            raise InputError(
                f"the drawing has no lines with the {what} {patterns[0]!r}{suggest(patterns[0], sorted(known))}"
            )
        for pattern in patterns:
            if not any(matches(name, (pattern,)) for name in known):
                settings.report.add("unused-override", f"the drawing has no lines with the {what} {pattern!r}")
    given, barred = set(), set()
    for style in styles:
        choice = profile.layer_choice(style.layer)
        fits = (
            all(matches(style.linetype, types) for types in (wanted.linetype, choice.linetypes) if types)
            and (not choice.colours or style.colour in choice.colours)
            and (not choice.widths or style.width in choice.widths)
        )
        if not fits or (choice.role == "ignore" and not matches(style.layer, wanted.layer)):
            barred.add(style)
            settings.verdicts[style] = ("not track", "ruled out by an option or the profile")
        elif matches(style.layer, wanted.layer) if wanted.layer else choice.role == "track":
            given.add(style)
    # Switch blocks are let in later by how they join the track, whatever layer they are on.
    return [s for s in drawing.strokes if s.style not in barred] if barred else drawing.strokes, given


def _may_be_track(stroke: Stroke) -> bool:
    return not stroke.closed or bool(stroke.bulges) or len(stroke.points) > 360 / SHARP


def _smooth(strokes: list[Stroke], segments: Segments) -> Array:
    after, turn = segments.corners()
    level = np.minimum(np.abs(segments.direction.real), np.abs(segments.direction.imag)) < 1e-6
    schematic_bend = (np.abs(turn) <= MAX_SCHEMATIC_TURN) & (level[after] | level[after - 1])
    sharp = after[(np.abs(turn) > SHARP) & ~schematic_bend]
    smooth = (np.bincount(segments.line[sharp], minlength=len(strokes)) == 0) & (segments.totals > 0)
    numbers: dict[Style, int] = {}
    style = np.array([numbers.setdefault(stroke.style, len(numbers)) for stroke in strokes], int)
    by_chance = np.bincount(style, segments.totals * smooth) < JAGGED_STYLE * np.bincount(style, segments.totals)
    return smooth & ~(by_chance & (np.bincount(style) > MANY) & (len(numbers) > 1))[style]


def _extent(*points: Array) -> float:
    """The size of the plan, without the odd line that lies far away."""
    every = np.concatenate(points)
    low, high = (complex(*np.quantile((every.real, every.imag), q, axis=1, method="nearest")) for q in (0.02, 0.98))
    return abs(high - low) or float(np.abs(every - every[0]).max())


def _typical(lengths: Array) -> float:
    """The length of the line that the middle metre belongs to."""
    ordered = np.sort(lengths)
    return float(ordered[np.searchsorted(np.cumsum(ordered), ordered.sum() / 2)])


def _heaps(strokes: list[Stroke], reach: float, settings: Settings) -> set[Stroke]:
    """Lines that end by the hundred on one point. Comparing each with each would never finish."""
    limit = settings.profile.limits.ends_on_point
    cells: dict[tuple[int, int], list[Stroke]] = defaultdict(list)
    for stroke in strokes:
        for end in (stroke.points[0], stroke.points[-1]):
            cells[round(end.real / reach), round(end.imag / reach)].append(stroke)
    heaped: set[Stroke] = set()
    for heap in (heap for heap in cells.values() if len(heap) > limit and not heaped.issuperset(heap)):
        copies = {(*stroke.points,): stroke for stroke in reversed(heap)}
        heaped.update(set(heap) - set(copies.values()) if len(copies) <= limit else heap)
        settings.report.add(
            "bad-entity",
            f"{len(heap)} lines, such as {heap[0].handle}, end on one point, over the limit ends_on_point of {limit}, "
            f"and {'the copies among them ' if len(copies) <= limit else ''}were left out",
            layer=heap[0].style.layer,
            handles=[stroke.handle for stroke in heap],
        )
    return heaped


def weight(style: Style) -> float:
    """What a layer's name says for it. One that says both, as RAIL_PLATFORM does, leans against."""
    if words.says(words.NOT_TRACK, style.layer):
        return 1 / HINT
    return HINT if words.says(words.TRACK, style.layer) else 1.0


def _judge(
    strokes: list[Stroke], sketch: Sketch, drawn: dict[Style, float], given: set[Style], settings: Settings
) -> set[Style]:
    if given:
        settings.verdicts.update(dict.fromkeys(given, ("track", "named by an option or the profile")))
        return given
    styles = sorted({stroke.style for stroke in strokes})
    numbers = {style: number for number, style in enumerate(styles)}
    style = np.array([numbers[stroke.style] for stroke in strokes])
    lengths, weights = sketch.segments.totals, np.array([weight(each) for each in styles])
    runs, forks = sketch.over_component(lengths), sketch.over_component(sketch.forks)
    # A fork inside a symbol or a tree is no network: its run is short beside the others.
    forks = np.where(runs >= LONG * runs.max(), forks, 0)
    named = np.bincount(style, lengths)[weights > 1].sum() >= OF_NETWORK * lengths[forks > 0].sum()
    if not (forks * (weights[style] >= 1)).any() and (not forks.any() or named):
        return _without_forks(styles, np.bincount(style, lengths * runs / runs.max()) * weights, weights, settings)
    core = sketch.component == sketch.component[np.argmax(forks * sketch.over_component(lengths * weights[style]))]
    total = np.array([drawn[each] for each in styles])
    in_core, forked = np.bincount(style, lengths * core), np.bincount(style, lengths * (forks > 0))
    own_forks = np.bincount(style, sketch.forks * (forks > 0))
    chosen = set()
    for n, each in enumerate(styles):
        share = in_core[n] / total[n]
        large = in_core[n] >= min(OF_NETWORK * in_core.sum() / min(weights[n], 1), in_core.max())
        if large or share >= (IN_NETWORK if weights[n] >= 1 else DESPITE_NAME):
            verdict = ("track", f"{share:.0%} of its length is in the main network of shallow forks")
        elif forked[n] >= FORKED * total[n] and own_forks[n] * weights[n] >= OWN_FORKS and weights[n] >= 1:
            verdict = ("track", f"it is a network of its own, with {own_forks[n]:.0f} ends at shallow forks")
        else:
            verdict = ("not track", f"{share:.0%} of its length joins the track")
        settings.verdicts[each] = verdict
        if verdict[0] == "track":
            chosen.add(each)
    return chosen


def _without_forks(styles: list[Style], scores: Array, weights: Array, settings: Settings) -> set[Style]:
    best = int(np.argmax(scores))
    if weights[best] < 1:
        return set()
    named = weights[best] > 1
    chosen = {style for style in styles if style.layer == styles[best].layer} if named else {styles[best]}
    reason = "it has the longest smooth lines" + (", and a name that says track" if named else "")
    settings.verdicts.update(dict.fromkeys(styles, ("not track", "other lines look more like track")))
    settings.verdicts.update(dict.fromkeys(chosen, ("track", reason)))
    return chosen

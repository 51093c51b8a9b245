"""The steps from all the ink to the lines of the track, in their order."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from ...drawing import Stroke
from ...findings import Repair
from ...geometry import Array, Line, Segments, Sketch
from ...yard import Assumption
from ...yard.railway import SIDING, SPACING, VEHICLE
from .. import words
from ..ink import Ink, Piece, is_editable
from ..marks import Marks
from ..network.chains import chain
from ..settings import EXACT, MAX_SYMBOL, MOSTLY, Findings, Settings
from ..sheet import Overview
from .blocks import without_ornament
from .breaks import Bridge, bridges_in_line, bridges_to_lines
from .figures import other_figures
from .guests import with_guests
from .lone import sort_lone_lines
from .model import Box, LeftOut, TrackLines, selected, sketch_of, sources_of
from .open_line import open_lines
from .overrides import users_lines
from .rails import Rails, find_rails
from .removal import marked_for_removal, says_removed
from .scenery import scenery
from .twigs import barbs, hatching, twigs

WIDEST_LINE = 2.0  # m: a wider fill is a platform or a train
SWITCH_SYMBOL = 50.0  # m: the symbol of one switch is shorter than this
MAX_TWIG_ROUNDS = 3  # a mark may hang on a mark


def find_track(ink: Ink, overview: Overview, marks: Marks, settings: Settings) -> tuple[TrackLines, Findings]:
    search = _Search(ink, overview, marks, settings)
    for step in search.steps():
        if search.lines:
            step()
    return search.result(), tuple(search.report.findings)


class _Search:
    """The lines that may still be track. Each step takes some away, or adds what bridges their breaks."""

    def __init__(self, ink: Ink, overview: Overview, marks: Marks, settings: Settings) -> None:
        self.ink, self.marks, self.settings, self.report = ink, marks, settings, settings.new_report()
        self.strokes: dict[int, Stroke] = {}
        self.left_out: list[LeftOut] = []
        self.elsewhere: list[Box] = []
        self.removed: list[Line] = []
        self.twigs: list[Line] = []
        self.causes: Counter[str] = Counter()
        self.forced, ignored = users_lines(ink, settings, self.report)
        long = overview.long(ink.in_styles(settings.styles)) & ~ignored
        self.rails: Rails = find_rails(ink, long, settings)
        small = [n for n, size in ink.symbol_sizes.items() if size * settings.scale.metres <= MAX_SYMBOL]
        self.in_block = np.isin(ink.symbol, small)
        self.lines = self._without_copies(self._candidates(overview.allowed & ~ignored, overview, long))
        self._runs: tuple[list[Line], Sketch] | None = None

    def steps(self) -> list[Callable[[], None]]:
        return [self.drop_marked, self.drop_ornament, self.mend_breaks, self.drop_twigs, self.drop_loose]

    def _candidates(self, allowed: Array, overview: Overview, long: Array) -> Array:
        ink, rails, settings = self.ink, self.rails, self.settings
        profile = settings.profile
        equipment = [n for n, s in ink.symbols.items() if profile.block_role(s.block) in ("signal", "buffer_stop")]
        allowed = allowed & ~np.isin(ink.symbol, equipment) & ~rails.dropped
        chosen, beside, smooth = ink.in_styles(rails.styles), ink.in_styles(rails.beside), overview.smooth
        if not (settings.given or rails.assumptions):
            chosen &= ~_in_minor_styles(ink, overview, chosen, settings)
        # A small closed line is a lamp or a letter, however smooth it is.
        small_ring = (ink.sizes * settings.scale.metres < SIDING) & np.array([s.closed for s in ink.strokes], bool)
        wide = [
            isinstance(s, Piece) and s.origin == "ribbon" and s.slack * settings.scale.metres > WIDEST_LINE
            for s in ink.strokes
        ]
        allowed &= ~np.array(wide, bool)
        lines = allowed & ink.is_line & ~small_ring
        track = (lines & np.where(self.in_block, ~beside, chosen)) | rails.paired | self.forced
        if ink.segments.totals[track & chosen].sum() <= ink.segments.totals[allowed & chosen & smooth & ~lines].sum():
            # There is little but wedges, or a mere ring.
            track |= allowed & chosen & smooth
        if not track.any() or rails.centres.any():
            return track
        others = allowed & (ink.is_leg | (lines & ~self.in_block & ~beside & smooth))
        if settings.given:
            others &= chosen | self.in_block
        elif rails.gauge:  # a single line that goes on from a rail is a kerb
            layers = {style.layer for style in rails.styles}
            others &= ink.in_styles(
                {each for each in ink.styles if each.layer in layers or words.weight(each.layer) > 1}
            )
        track, left_out = with_guests(ink, track, others, long, settings)
        self.left_out += [each for each in left_out if not says_removed(each.stroke.style.layer)]
        if settings.schematic:
            self.forced = self.forced | open_lines(track, track | (others & ~ink.is_leg), self.marks)
        return track | self.forced

    def _without_copies(self, candidates: Array) -> list[Line]:
        lines: list[Line] = []
        seen: dict[tuple[complex, ...], Stroke] = {}
        dots = (self.ink.segments.totals == 0) & self.ink.in_styles(self.rails.styles) & (self.ink.symbol < 0)
        for number in np.flatnonzero(candidates | dots).tolist():
            stroke = self.ink.strokes[number]
            points = self.settings.scale.points(stroke)
            if len(points) < 2 or (line := Line(points, number)).length < EXACT / 3:
                if is_editable(stroke):
                    self._report_needless("sliver", "a line of no length", stroke, points[0])
                continue
            twin = seen.get((*points,)) or seen.get((*points[::-1],))
            if twin is None or (twin.heights and stroke.heights and twin.heights[0] not in stroke.heights):
                seen[(*points,)] = self.strokes[number] = stroke
                lines.append(line)
            elif not self.in_block[number] and (line.length >= VEHICLE or not self.settings.model):
                message = f"a line is an exact copy of {twin.handle}"
                self._report_needless("doubled-line", message, stroke, line.at(line.length / 2))
        return lines

    def _report_needless(self, rule: str, message: str, stroke: Stroke, at: complex) -> None:
        repairs = [Repair("drop", stroke.handle)] if is_editable(stroke) else []
        self.report.add(rule, message, at, layer=stroke.style.layer, handles=[stroke.handle], repairs=repairs)

    def _any_of(self, mask: Array, lines: list[Line]) -> Array:
        """For each line, whether one of its strokes is in a mask of the ink's."""
        numbers = set(np.flatnonzero(mask).tolist())
        return np.array([not numbers.isdisjoint(line.sources) for line in lines], bool)

    def _keep_lines(self, keep: Array) -> None:
        if not keep.all():
            self.lines, self._runs = selected(self.lines, keep | self._any_of(self.forced, self.lines)), None

    def _keep_runs(self, runs: list[Line], keep: Array) -> None:
        gone = sources_of(selected(runs, ~keep & ~self._any_of(self.forced, runs)))
        if gone:
            self.lines = [line for line in self.lines if line.sources[0] not in gone]
            runs = [run for run in runs if run.sources[0] not in gone]
            self._runs = (runs, sketch_of(runs, self.settings, self.settings.landing)) if runs else None

    def _as_runs(self) -> tuple[list[Line], Sketch]:
        """The lines joined end to end wherever a train could go on."""
        if self._runs is None:
            runs = chain(self.lines, self.settings, self.settings.max_turn).lines
            self._runs = runs, sketch_of(runs, self.settings, self.settings.landing)
        return self._runs

    def drop_marked(self) -> None:
        segments = Segments([line.points for line in self.lines])
        removed = marked_for_removal(self.lines, segments, self.ink, self.marks, self.settings)
        self.removed = selected(self.lines, removed & ~self._any_of(self.forced, self.lines))
        self._keep_lines(~removed)
        if long := [line for line in self.removed if line.length >= VEHICLE]:
            strokes, longest = [self.strokes[line.sources[0]] for line in long], max(long, key=lambda x: x.length)
            message = f"{sum(line.length for line in long):.0f} m of track is marked for removal, and was left out"
            at, layer = longest.at(longest.length / 2), strokes[0].style.layer
            self.report.add("removed-track", message, at, layer=layer, handles=[each.handle for each in strokes])

    def drop_ornament(self) -> None:
        numbers = [line.sources[0] for line in self.lines]
        sketch, in_block = sketch_of(self.lines, self.settings), self.in_block[numbers]
        foreign = in_block & ~self.ink.in_styles(self.settings.styles)[numbers] & self.settings.given
        keep = without_ornament(sketch, np.where(in_block, self.ink.symbol[numbers], -1), self.ink, foreign)
        if not self.settings.schematic:
            stray, touching = scenery(sketch, in_block)
            self._leave_out(selected(self.lines, touching), "end on the track but wander like a road")
            keep &= ~stray
        self._keep_lines(keep & ~barbs(self.lines, sketch) & ~(hatching(sketch) & ~in_block))

    def mend_breaks(self) -> None:
        rails = bool(self.rails.gauge)
        self._add(bridges_in_line(*self._as_runs(), self.strokes, self.marks, rails, self.settings))
        self._add(bridges_to_lines(*self._as_runs(), self.strokes, self.marks, self.settings))

    def _add(self, bridges: list[Bridge]) -> None:
        for bridge in bridges:
            like, number = self.strokes[bridge.source], max(len(self.ink.strokes), max(self.strokes) + 1)
            drawn = list(map(self.settings.scale.drawn, bridge.points))
            heights = like.heights and [
                like.heights[abs(like.points[0] - drawn[0]) > abs(like.points[-1] - drawn[0]) and -1]
            ]
            under = bridge.cause == "a bridge"
            self.strokes[number] = Piece(
                drawn,
                None,
                heights and heights * len(drawn),
                like.style,
                like.handle,
                origin="underpass" if under else "bridge",
            )
            self.lines.append(Line(bridge.points, number))
            self.causes[bridge.cause] += 1
            self._runs = None

    def drop_twigs(self) -> None:
        for _ in range(MAX_TWIG_ROUNDS):
            runs, sketch = self._as_runs()
            found = twigs(runs, sketch, self._any_of(self.in_block, runs), self.marks, self.settings)
            if not found.any() or found.all():
                break
            self.twigs += selected(runs, found & (sketch.lengths >= SPACING / 2))
            self._keep_runs(runs, ~found)

    def drop_loose(self) -> None:
        ink, rails, settings = self.ink, self.rails, self.settings
        runs, sketch = self._as_runs()
        outline = (
            ~ink.is_line & ~ink.is_leg & ink.in_styles(rails.styles) & (ink.sizes * settings.scale.metres > SIDING)
        )
        outlines = float(ink.segments.totals[outline].sum()) * settings.scale.metres
        loose = self._any_of(~self.in_block, runs)
        keep, doubtful = sort_lone_lines(runs, sketch, ~loose, outlines, self.marks, settings)
        if rails.centres.any():
            keep &= sketch.over_component(self._any_of(rails.centres | rails.paired, runs) + sketch.forks) > 0
        in_figures, self.elsewhere = other_figures(sketch, keep, self.marks, settings)
        self._leave_out(selected(runs, doubtful), "run beside or across the track and join nothing")
        keep = (keep & ~in_figures) | _at_corners(sketch, keep & ~in_figures, settings)
        self._keep_runs(runs, keep | _slivers(sketch, keep, settings))

    def _leave_out(self, lines: list[Line], why: str) -> None:
        self.left_out += [LeftOut(line, self.strokes[line.sources[0]], why) for line in lines]

    def result(self) -> TrackLines:
        rails, said = self.rails, list(self.rails.assumptions)
        if self.causes:
            causes = ", ".join(f"{count} for {cause}" for cause, count in self.causes.most_common())
            said.append(Assumption("breaks", f"{self.causes.total()} bridged", causes))
        if self.elsewhere:
            reason = "each is a detail, a legend or a profile, by its caption, frame or scale"
            said.append(Assumption("figures", f"{len(self.elsewhere)} left out", reason))
        strokes = {line.sources[0]: self.strokes[line.sources[0]] for line in self.lines}
        return TrackLines(
            tuple(self.lines),
            strokes,
            rails.gauge,
            rails.head,
            bool(rails.assumptions),
            tuple(self.left_out),
            tuple(self.elsewhere),
            tuple(self.removed),
            tuple(self.twigs),
            rails.verdicts,
            tuple(said),
        )


def _in_minor_styles(ink: Ink, overview: Overview, chosen: Array, settings: Settings) -> Array:
    """A style of small shapes holds switch symbols or marks. Its lines are track only where the track needs them."""
    style, lengths = ink.style[overview.smooth], overview.sketch.lengths * chosen[overview.smooth]
    large = overview.own_style_spans(style) * settings.scale.metres >= (
        2 * VEHICLE if settings.schematic else SWITCH_SYMBOL
    )
    whole, in_large = (np.bincount(style, each, len(ink.styles)) for each in (lengths, lengths * large))
    return ((in_large < MOSTLY * whole) & (whole < whole.max()))[ink.style]


def _at_corners(sketch: Sketch, track: Array, settings: Settings) -> Array:
    """Runs that go on from a free end of the track round a sharp corner, and on into track: a kink, not a mark."""
    square = sketch.square.where(track[sketch.square.line] & ~sketch.continued[sketch.square.point])
    near_start = square.along <= settings.reach
    near_stop = square.along >= sketch.lengths[square.line] - settings.reach
    at_free_end = (near_start & ~sketch.continued[2 * square.line]) | (
        near_stop & ~sketch.continued[2 * square.line + 1]
    )
    ends = np.flatnonzero(sketch.any_of(square.point[at_free_end]))
    way = np.zeros(len(sketch.ends), complex)
    way[square.point[at_free_end]] = sketch.outward[2 * square.line + near_stop][at_free_end]
    # The closing side of a wedge, or a bar across two sidings, joins ends that point the same way.
    return (sketch.per_line(sketch.any_of(ends)) == 2) & ((way[::2] * way[1::2].conj()).real < 0)


def _slivers(sketch: Sketch, track: Array, settings: Settings) -> Array:
    """Scraps at a joint, too short to have a direction. They may be all that holds two lines together."""
    touching = np.concatenate([hits.point[track[hits.line]] for hits in (sketch.smooth, sketch.square)])
    return (sketch.lengths <= 2 * settings.reach) & (sketch.per_line(sketch.any_of(touching)) == 2)

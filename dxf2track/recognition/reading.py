"""One reading of a drawing: the stages in their order."""

from dataclasses import dataclass, replace

from ..checks.running import examined
from ..drawing import Drawing
from ..profile import Profile
from ..progress import Progress
from ..yard import Assumption, Yard
from ..yard.fouling import with_fouling_points
from .assembly import assemble
from .ink import Ink, read_ink
from .judge import Score, account_for, score_of
from .judge.leftovers import hidden_track, track_layers
from .labels import Labels, read_labels
from .marks import Marks
from .network.stage import build_network
from .settings import Findings, Settings
from .sheet import Guess, Overview, overview_of, settle
from .sheet.notes import Notes, read_notes
from .switches import Layout, read_switches
from .track import TrackLines, find_track


@dataclass(frozen=True)
class Sheet:
    """What all readings of a drawing share."""

    drawing: Drawing
    profile: Profile
    ink: Ink
    overview: Overview
    notes: Notes
    findings: Findings


@dataclass(frozen=True)
class Reading:
    guess: Guess
    settings: Settings
    track: TrackLines
    layout: Layout
    labels: Labels
    yard: Yard  # with all its findings, before the profile's say on them
    score: Score


def sheet_of(drawing: Drawing, profile: Profile) -> Sheet:
    ink = read_ink(drawing, profile)
    overview, findings = overview_of(drawing, ink, profile)
    return Sheet(drawing, profile, ink, overview, read_notes(ink.labels), (*drawing.report.findings, *findings))


def read(sheet: Sheet, guess: Guess, progress: Progress) -> Reading | None:
    """None where the guess leads to no track."""
    drawing, profile, ink = sheet.drawing, sheet.profile, sheet.ink
    progress("finding the track")
    settings, of_sheet = settle(guess, drawing, ink, sheet.overview, sheet.notes, profile)
    marks = Marks(ink, settings.scale)
    track, of_track = find_track(ink, sheet.overview, marks, settings)
    if not track.lines:
        return None
    progress("snapping")
    network, of_network = build_network(list(track.lines), track.strokes, track.gauge, track.head, settings)
    if not network.links:
        return None
    progress("reading switches")
    layout, of_switches = read_switches(network, ink, marks, track.railed, settings)
    progress("reading names")
    labels, of_labels = read_labels(layout, track, ink, marks, settings)
    progress("checking")
    yard = assemble(drawing, layout, labels, network.heights, settings)
    if not settings.schematic:
        yard = with_fouling_points(yard, profile.limits.clearance)
    left_over = account_for(yard, layout, track, labels, ink, settings) + hidden_track(
        drawing.hidden, of_labels, settings
    )
    layers = Assumption("track layers", *track_layers(layout, settings))
    yard = replace(
        yard,
        findings=(*sheet.findings, *of_sheet, *of_track, *of_network, *of_switches, *of_labels, *left_over),
        assumptions=(*settings.assumptions, *track.assumptions, *yard.assumptions, layers),
    )
    yard = examined(yard, profile)
    return Reading(guess, settings, track, layout, labels, yard, score_of(yard, track, settings))

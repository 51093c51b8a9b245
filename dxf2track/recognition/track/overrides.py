"""The profile's [[line]]: a drawn line that is track, or is not."""

import numpy as np

from ...findings import Report
from ...geometry import Array, Segments
from ..ink import Ink
from ..settings import EXACT, Settings, entry_at, report_unused
from ..switches import Layout
from .model import TrackLines


def users_lines(ink: Ink, settings: Settings, report: Report) -> tuple[Array, Array]:
    """Masks of the strokes that the profile calls track, and of those that it says to ignore."""
    masks = {role: np.zeros(len(ink.strokes), bool) for role in ("track", "ignore")}
    for entry in settings.profile.line:
        hits = ink.segments.near([complex(*entry.at)], entry.within / settings.scale.metres)
        hits = hits.where(np.array([not ink.strokes[n].filled or ink.is_leg[n] for n in hits.line.tolist()], bool))
        if not len(hits.line):
            report_unused(report, "line", entry.at, "line", entry.within)
            continue
        # Copies lie on top of each other, and none can be told from another.
        nearest = hits.line[hits.distance <= hits.distance.min() + EXACT / settings.scale.metres]
        for role, mask in masks.items():
            mask[nearest] = role == entry.role
    return masks["track"], masks["ignore"]


def check_lines(layout: Layout, track: TrackLines, settings: Settings, report: Report) -> None:
    """A line that is called track may still be lost later on, as a rail without its mate is."""
    latest = {entry.at: entry for entry in settings.profile.line}
    entries = [entry for entry in latest.values() if entry.role == "track"]
    if not entries:
        return
    parts = [line for each in layout.switches for line in (*each.body, *each.stems.values(), *each.curves.values())]
    laid = Segments([line.points for line in (*parts, *(each.line for each in layout.tracks)) if line])
    drawn = Segments([line.points for line in track.lines])
    for entry in entries:
        place = settings.place(entry.at)
        on_line = drawn.near([place], entry.within).distance
        if len(on_line) and not len(laid.near([place], on_line.min() + (track.gauge or 0) + 2 * settings.landing).line):
            why = "; the track is drawn as rails, so its other rail must be track too" if track.gauge else ""
            message = f"{entry_at('line', entry.at)} calls a line track, and yet no track came of it{why}"
            report.add("unused-override", message, complex(*entry.at))

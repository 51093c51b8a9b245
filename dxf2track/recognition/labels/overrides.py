"""The profile's say on names and lengths."""

from dataclasses import replace

from ...errors import suggest
from ...findings import Report
from ...profile.settings import PLACE_REACH
from ..ids import ids_of, in_order
from ..settings import Settings, report_unused
from ..switches import Layout, Track
from .model import Labels


def overridden(labels: Labels, layout: Layout, settings: Settings, report: Report) -> Labels:
    def track_at(entry: str, at: tuple[float, float]) -> Track | None:
        hits = layout.segments.near([settings.place(at)], PLACE_REACH).nearest()
        if not len(hits.line):
            report_unused(report, entry, at, "track")
        return layout.tracks[hits.line[0]] if len(hits.line) else None

    names, given = dict(labels.names), {}
    for naming in settings.profile.track:
        if track := track_at("track", naming.at):
            names[track] = naming.name
    for length in settings.profile.length:
        if length.at and (track := track_at("length", length.at)):
            given[track] = length.metres
    listed = [entry for entry in settings.profile.length if entry.track]
    tracks = in_order(layout.tracks, lambda track: track.line) if listed else []
    ids = ids_of([names.get(track) for track in tracks], "t")
    by_id = {name.casefold(): track for track, name in zip(tracks, ids)}
    for entry in listed:
        if track := by_id.get(str(entry.track).casefold()):
            given[track] = entry.metres
        else:
            hint = suggest(str(entry.track), ids)
            report.add("unused-override", f"a length is given for track {entry.track!r}, and there is none{hint}")
    return replace(labels, names=names, given=given)

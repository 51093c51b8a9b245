"""The stages in their order."""

from collections import Counter
from dataclasses import dataclass, replace

from ..drawing import Drawing, Stroke
from ..findings import Report
from ..geometry import Line, Segments
from ..profile import UNITS, Profile
from ..progress import Progress, silent
from ..yard import Yard
from . import claims, words
from .assembly import assemble, give_lengths
from .centrelines import centrelines
from .chains import chain
from .clearance import with_fouling_points
from .compounds import combine
from .equipment import place_equipment
from .extents import lay_out
from .junctions import read_junctions
from .levels import Levels
from .names import give_names
from .network import Node, links_of
from .overlaps import contacts_of, merge, without_shadows
from .places import join_ends, part_ends
from .pruning import prune
from .rails import Rails, find_rails
from .selection import no_track, select, weight
from .settings import Settings
from .snapping import snap
from .strays import without_followers
from .symbols import Role, read_roles
from .units import find_unit


@dataclass
class Recognition:
    yard: Yard
    settings: Settings
    roles: dict[str, Role]
    track_strokes: list[Stroke]


def recognise(
    drawing: Drawing, profile: Profile, progress: Progress = silent, schematic: str | None = None
) -> Recognition:
    settings = Settings(profile, Report(findings=list(drawing.report.findings)))
    progress("finding the track")
    selection = select(drawing, settings)
    find_unit(drawing, selection, settings, schematic)
    rails = find_rails(selection, settings)
    without_followers(selection, rails, settings)
    pruned = prune(drawing, selection, rails, settings)
    progress("snapping")
    nodes, levels = _network(pruned.lines, rails, settings) if pruned.lines else ([], Levels([], settings))
    if not nodes:
        raise no_track(drawing, "none of its lines look like track")
    progress("reading switches")
    junctions = combine(read_junctions(nodes, settings), drawing, settings)
    layout = lay_out(nodes, junctions, drawing, settings)
    progress("reading names")
    tracks = Segments([track.line.points for track in layout.tracks])
    roles = read_roles(drawing, layout, tracks, settings)
    equipment = place_equipment(drawing, layout, roles, tracks, pruned.marks, settings)
    give_names(drawing, layout, equipment, tracks, settings)
    undecided = not settings.schematic and not settings.true_to_scale and profile.drawing.schematic is None
    if undecided and (reason := claims.contradicting_lengths(layout)):
        return recognise(drawing, profile, progress, reason)
    progress("building the yard")
    give_lengths(layout, settings)
    stretch = _stretch(drawing, claims.likely_stretch(layout), settings) if settings.schematic else 1.0
    yard = assemble(drawing, layout, equipment, levels, stretch, settings)
    if not settings.schematic:
        yard = with_fouling_points(yard, profile.limits.clearance)
    claims.check_blocks(drawing, layout, yard, stretch, settings)
    if not settings.schematic:
        claims.check_lengths(layout, settings)
    sources = {source for arm in links_of(nodes) for source in arm.line.sources}
    used = [settings.strokes[source] for source in sorted(sources)]
    _say_layers(yard, used, selection.given, settings)
    yard = replace(
        yard,
        findings=tuple(settings.report.findings),
        assumptions=tuple(settings.assumptions),
        metres_per_unit=settings.metres_per_unit * stretch,
        scale=settings.scale,
        tolerance=settings.reach * stretch,
        schematic=settings.schematic,
        layers_are_levels=levels.by_layer,
        crs=profile.drawing.crs or drawing.crs,
        to_crs=None if profile.drawing.crs else drawing.to_crs,
    )
    return Recognition(yard, settings, roles, used)


def _network(lines: list[Line], rails: Rails, settings: Settings) -> tuple[list[Node], Levels]:
    if rails.head:
        lines = merge(centrelines(chain(lines, settings)[0], rails.head), settings, derived=True).lines
    lines = without_shadows(lines, settings)
    if settings.gauge:
        lines = centrelines(chain(lines, settings)[0], settings.gauge)
    chains = merge(lines, settings, derived=bool(settings.gauge))
    if settings.profile.join:
        chains = contacts_of(chain(join_ends(chains.lines, settings), settings)[0], chains.levels, settings)
    lines, parted = part_ends(chains.lines, settings)
    if parted:
        chains = contacts_of(lines, chains.levels, settings)
    return snap(chains, parted, settings), chains.levels


def _stretch(drawing: Drawing, likely: float | None, settings: Settings) -> float:
    """The factor from a schematic's working size to its final one."""
    wanted = settings.profile.drawing
    if wanted.units or wanted.scale:
        unit = UNITS[wanted.units] if wanted.units else drawing.unit[1] if drawing.unit else 1.0
        metres, reason = unit * settings.scale, "set by an option or the profile"
    elif likely:
        metres, reason = settings.metres_per_unit * likely, "the written lengths suggest it"
    elif drawing.unit and 0.3 < drawing.unit[1] / settings.metres_per_unit < 3:
        metres, reason = drawing.unit[1], "the header says so, and no length is written"
    else:
        metres, reason = (
            settings.metres_per_unit,
            "no length is written, so tracks are put at a usual spacing",
        )
    settings.assume("unit", f"{metres:.4g} m", reason)
    return metres / settings.metres_per_unit


def _say_layers(yard: Yard, strokes: list[Stroke], given: bool, settings: Settings) -> None:
    layers = ", ".join(layer for layer, _ in Counter(stroke.style.layer for stroke in strokes).most_common())
    reason = "their lines join at shallow angles" if yard.switches else "the longest smooth lines"
    settings.assume("track layers", layers, "set by an option or the profile" if given else reason)
    for layer in () if given else sorted({s.style.layer for s in strokes if weight(s.style) < 1}):
        message = f"layer {layer} is not named like track, but its lines join the track, and were taken for it"
        settings.report.add(
            "doubtful-track", message, layer=layer, handles=[s.handle for s in strokes if s.style.layer == layer]
        )
    if not yard.switches and not given and not words.says(words.TRACK, layers):
        message = f"no switch was found, so the lines on layer {layers} were taken for track by their looks alone"
        settings.report.add("doubtful-track", message, remedy="if the track is on another layer, name it with --layer")

"""The stages in their order."""

from dataclasses import dataclass, replace

from ..drawing import Drawing
from ..findings import Report
from ..geometry import Line, Segments
from ..profile import UNITS, Profile
from ..progress import Progress, silent
from ..yard import Yard
from . import claims, words
from .assembly import assemble, give_lengths
from .chains import chain
from .compounds import combine
from .equipment import place_equipment
from .extents import lay_out
from .junctions import read_junctions
from .names import give_names
from .network import Node
from .overlaps import contacts_of, merge
from .places import join_ends, part_ends
from .pruning import MIN_LONE_TRACK, prune
from .rails import centrelines, find_rails
from .selection import layer_summary, no_track, select
from .settings import Settings
from .snapping import snap
from .symbols import Role, read_roles
from .units import find_unit


@dataclass
class Recognition:
    yard: Yard
    settings: Settings
    roles: dict[str, Role]


def recognise(
    drawing: Drawing, profile: Profile, progress: Progress = silent, schematic: str | None = None
) -> Recognition:
    settings = Settings(profile, Report(findings=list(drawing.report.findings)))
    progress("finding the track")
    selection = select(drawing, settings)
    find_unit(drawing, selection, settings, schematic)
    rails = find_rails(selection, settings)
    pruned = prune(drawing, selection, rails, settings)
    progress("snapping")
    nodes = _network(pruned.lines, settings) if pruned.lines else []
    if not nodes:
        raise no_track(drawing, "none of its lines look like track")
    progress("reading switches")
    junctions = combine(read_junctions(nodes, settings), settings)
    layout = lay_out(nodes, junctions, drawing, settings)
    progress("reading names")
    tracks = Segments([track.line.points for track in layout.tracks])
    roles = read_roles(drawing, layout, tracks, settings)
    equipment = place_equipment(drawing, layout, roles, tracks, pruned.marks, settings)
    give_names(drawing, layout, equipment, tracks, settings)
    undecided = not settings.schematic and profile.drawing.schematic is None
    if undecided and (reason := claims.contradicting_lengths(layout)):
        return recognise(drawing, profile, progress, reason)
    progress("building the yard")
    give_lengths(layout, settings)
    stretch = _stretch(drawing, claims.likely_stretch(layout), settings) if settings.schematic else 1.0
    yard = assemble(drawing, layout, equipment, stretch, settings)
    claims.check_blocks(drawing, layout, yard, stretch, settings)
    if not settings.schematic:
        claims.check_lengths(layout, settings)
    _say_layers(yard, selection.given, settings)
    yard = replace(
        yard,
        findings=tuple(settings.report.findings),
        assumptions=tuple(settings.assumptions),
        metres_per_unit=settings.metres_per_unit * stretch,
        scale=settings.scale,
        tolerance=settings.reach * stretch,
        schematic=settings.schematic,
        crs=profile.drawing.crs or drawing.crs,
        to_crs=None if profile.drawing.crs else drawing.to_crs,
    )
    return Recognition(yard, settings, roles)


def _network(lines: list[Line], settings: Settings) -> list[Node]:
    if settings.gauge:
        moved, single = centrelines(chain(lines, settings)[0], settings.gauge)
        # What has no mate is a centreline where the plan mixes both ways, and otherwise a check rail or a blade.
        lines = moved + [line for line in single if line.length >= 2 * MIN_LONE_TRACK]
    chains = merge(lines, settings, derived=bool(settings.gauge))
    if settings.profile.join:
        chains = contacts_of(chain(join_ends(chains.lines, settings), settings)[0], chains.levels, settings)
    lines, parted = part_ends(chains.lines, settings)
    if parted:
        chains = contacts_of(lines, chains.levels, settings)
    return snap(chains, parted, settings)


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


def _say_layers(yard: Yard, given: bool, settings: Settings) -> None:
    used = {handle for edge in yard.edges for handle in edge.handles}
    strokes = [stroke for stroke in settings.strokes if stroke.handle in used]
    reason = (
        settings.verdicts.get(strokes[0].style, ("", ""))[1]
        if not yard.switches or given
        else "their lines join at shallow angles"
    )
    layers = layer_summary(strokes)
    settings.assume("track layers", layers, reason)
    settings.strokes = strokes
    if not yard.switches and not given and not words.says(words.TRACK, layers):
        message = (
            f"no switch was found, so the lines on layer {layers} were taken for track by their looks alone"
        )
        settings.report.add(
            "left-out", message, remedy="if the track is on another layer, name it with --layer"
        )

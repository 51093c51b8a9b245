"""The profile's [[switch]]: another kind, or a name."""

from ...findings import Report
from ...geometry import cross, dot
from ...yard import KINDS
from ..settings import Settings, entry_at, report_unused
from .compounds import turn_over
from .junctions import ARM_HEADING, Junction


def apply_overrides(junctions: list[Junction], settings: Settings, report: Report) -> None:
    for entry in settings.profile.switch:
        place = settings.place(entry.at)
        side = settings.place(entry.towards) if entry.towards else place
        junction = _meant(junctions, place, side)
        if entry.kind == "none":
            continue
        if junction is None or abs(junction.at - place) > entry.within:
            report_unused(report, "switch", entry.at, "switch", entry.within)
            continue
        if entry.name is not None:
            junction.name = entry.name
        if entry.kind is None or (entry.kind == junction.kind and not entry.towards):
            continue
        if entry.kind != junction.kind and not (KINDS[entry.kind].centred and KINDS[junction.kind].centred):
            was, wanted = KINDS[junction.kind].word, KINDS[entry.kind].word
            message = f"{entry_at('switch', entry.at)} does not fit: the {was} here has not the lines to be a {wanted}"
            report.add("unused-override", message, junction.at)
            continue
        junction.kind = entry.kind
        if entry.kind == "single_slip":
            first, second = (_port_point(junction, port) - junction.at for port in (0, 1))
            if cross(first + second, side - junction.at) * cross(first + second, second) < 0:
                turn_over(junction)


def _meant(junctions: list[Junction], place: complex, side: complex) -> Junction | None:
    """Two turnouts toe to toe have one place. The one whose legs run out to `side` is meant."""
    nearest = min(junctions, key=lambda each: abs(each.at - place), default=None)
    twins = [each for each in junctions if nearest and each.at == nearest.at]
    return max(twins, key=lambda each: dot(each.legs[-1].heading(ARM_HEADING), side - each.at), default=None)


def _port_point(junction: Junction, port: int) -> complex:
    arm, stem = junction.arms[port], junction.stems.get(port)
    return stem.at(ARM_HEADING) if stem else arm.point(ARM_HEADING) if arm else junction.at

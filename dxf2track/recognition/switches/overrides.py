"""The profile's [[switch]]: another kind, or a name."""

from ...findings import Report
from ...geometry import cross
from ...profile.settings import PLACE_REACH
from ...yard import KINDS
from ..settings import Settings, report_unused
from .compounds import turn_over
from .junctions import HEADING_OVER, Junction


def apply_overrides(junctions: list[Junction], settings: Settings, report: Report) -> None:
    for entry in settings.profile.switch:
        place = settings.place(entry.at)
        junction = min(junctions, key=lambda each: abs(each.at - place), default=None)
        if entry.kind == "none":
            continue
        if junction is None or abs(junction.at - place) > PLACE_REACH:
            report_unused(report, "switch", entry.at, "switch")
            continue
        junction.name = entry.name or junction.name
        if entry.kind in (None, junction.kind):
            continue
        if entry.kind is None or not (KINDS[entry.kind].centred and KINDS[junction.kind].centred):
            message = f"the {KINDS[junction.kind].word} here has not the lines to be a {entry.kind}, as [[switch]] says"
            report.add("unused-override", message, junction.at)
            continue
        junction.kind = entry.kind
        if entry.kind == "single_slip" and len(junction.curves) > 1:
            message = "both curves of a double slip are drawn here; [[switch]] makes it a single slip, and closes one"
            report.add("doubtful-junction", message, junction.at, remedy="remove the entry if trains use both")
        if entry.kind == "single_slip":  # its curve is on the side where the place is
            a, b = (_port_point(junction, port) - junction.at for port in (1, 2))
            if cross(b - a, place - junction.at) * cross(b - a, a) < 0:
                turn_over(junction)


def _port_point(junction: Junction, port: int) -> complex:
    arm = junction.arms[port]
    return arm.point(HEADING_OVER) if arm else junction.at

"""Puts together the switches that are drawn as several junctions: slips, and staggered three-ways."""

from ..drawing import Drawing
from ..geometry import angle, close_pairs, cross
from ..profile.settings import PLACE_REACH
from ..yard import KINDS
from .junctions import HEADING_OVER, Junction
from .network import Arm
from .settings import Settings

MAX_SLIP_OFFSET = 1.5  # m from the centre to a slip's curve; a scissors' through tracks are half a spacing away
MAX_SLIP_ARM = 45.0  # m from the centre to a slip's toe; the flattest slips have about 30
SAME_TOE = 0.5  # m between two turnouts that are one three-way switch
INTERLACED = 1.0  # m: on a model, a second toe before the first branch is this far out is in the same piece


def combine(junctions: list[Junction], drawing: Drawing, settings: Settings) -> list[Junction]:
    turnouts = {leg: each for each in junctions if each.kind == "turnout" for leg in each.legs}
    toes = {each.arms[0]: each for each in junctions if each.kind == "turnout"}
    absorbed: set[Junction] = set()
    marked = _with_own_symbols(junctions, drawing, settings)
    # Two turnouts that each have a symbol stay two, though they are placed as a slip's ends would be.
    turnouts = {
        leg: each
        for leg, each in turnouts.items()
        if each not in marked or not any(turnouts.get(other.far) in marked for other in each.legs)
    }
    for junction in junctions:
        if junction.kind == "crossing":
            _add_slips(junction, turnouts, absorbed, settings)
    for junction in junctions:
        if junction.kind == "turnout" and junction not in absorbed:
            _add_third_leg(junction, toes, absorbed, settings)
    junctions = [junction for junction in junctions if junction not in absorbed]
    _override(junctions, settings)
    _report_slivers(junctions, settings)
    return junctions


def _with_own_symbols(junctions: list[Junction], drawing: Drawing, settings: Settings) -> set[Junction]:
    places = [symbol.at * settings.metres_per_unit for symbol in drawing.symbols if symbol.attributes]
    return {junctions[n] for n in close_pairs([junction.at for junction in junctions], places, SAME_TOE)[0].tolist()}


def _add_slips(crossing: Junction, turnouts: dict[Arm, Junction], absorbed: set[Junction], settings: Settings) -> None:
    for ports in ((1, 2), (0, 3)):
        arms = [arm for port in ports if (arm := crossing.arms[port])]
        ends = [end for arm in arms if (end := turnouts.get(arm.far)) and end not in absorbed]
        if len(set(ends)) < 2:
            continue
        curves = [next(leg for leg in end.legs if leg is not arm.far) for end, arm in zip(ends, arms)]
        if curves[0].far is curves[1] and _is_slip(crossing, arms, ends, curves, settings):
            crossing.curves[ports] = curves[0].outward()
            for port, arm, end in zip(ports, arms, ends):
                crossing.stems[port], crossing.arms[port] = arm.outward(), end.arms[0]
            absorbed.update(ends)
    if len(crossing.curves) == 2:
        crossing.kind = "double_slip"
    elif crossing.curves:
        crossing.kind = "single_slip"
        if (0, 3) in crossing.curves:
            _turn_over(crossing)


def _is_slip(crossing: Junction, arms: list[Arm], ends: list[Junction], curves: list[Arm], settings: Settings) -> bool:
    if not settings.schematic:
        offset, _ = curves[0].line.project(crossing.at)
        if offset > 1.5 * MAX_SLIP_OFFSET or max(arm.length for arm in arms) > MAX_SLIP_ARM:
            return False
        if offset <= MAX_SLIP_OFFSET:
            return True
    # In a slip the diagonals run on straight; in a scissors the outer lines do.
    bends = [
        (abs(angle(-toe.heading(1), arm.far.heading(1))), abs(angle(-toe.heading(1), curve.heading(1))))
        for end, arm, curve in zip(ends, arms, curves)
        if (toe := end.arms[0])
    ]
    return all(diagonal <= outer for diagonal, outer in bends)


def _turn_over(slip: Junction) -> None:
    """Renumbers the ports, so that the connection 0-3 becomes 1-2."""
    slip.arms = [slip.arms[port ^ 1] for port in range(4)]
    slip.stems = {port ^ 1: stem for port, stem in slip.stems.items()}
    slip.curves = {(a ^ 1, b ^ 1): curve for (a, b), curve in slip.curves.items()}


def _add_third_leg(
    first: Junction, toes: dict[Arm | None, Junction], absorbed: set[Junction], settings: Settings
) -> None:
    for leg, other in (first.legs, first.legs[::-1]):
        second = toes.get(leg.far)
        if second is None or second is first or second in absorbed or second.kind != "turnout":
            continue
        symbols = {settings.strokes[arm.source].symbol for arm in (leg, other, *second.legs)}
        one_piece = settings.model or (len(symbols) == 1 and None not in symbols)
        ahead = leg.heading(leg.length + HEADING_OVER)
        out = cross(ahead, other.point(leg.length) - second.at)
        branch = max((cross(ahead, arm.heading(3 * HEADING_OVER)) for arm in second.legs), key=abs)
        opposite = branch * cross(ahead, other.heading(3 * HEADING_OVER)) < 0
        if leg.length <= SAME_TOE or (one_piece and opposite and abs(out) <= INTERLACED):
            first.kind, first.arms = "three_way", [first.arms[0], other, *second.legs]
            first.stems = dict.fromkeys((2, 3), leg.outward())
            absorbed.add(second)
            return


def _report_slivers(junctions: list[Junction], settings: Settings) -> None:
    """Lines that part and meet again without ever being a track apart: an arc with its tangents, or its chord."""
    turnouts = {leg: each for each in junctions if not KINDS[each.kind].centred for leg in each.legs}
    reported: list[complex] = []
    for leg, junction in turnouts.items():
        other = turnouts.get(leg.far)
        if other is None or leg.length > MAX_SLIP_ARM or any(abs(junction.at - at) < MAX_SLIP_ARM for at in reported):
            continue
        beyond = {leg.far.node, *(arm.far.node for arm in other.legs)}
        siblings = [
            arm for arm in junction.legs if arm is not leg and arm.far.node in beyond and len(arm.far.node.arms) == 3
        ]
        if any(leg.line.project(arm.point(leg.length / 2))[0] < INTERLACED for arm in siblings):
            reported.append(junction.at)
            strokes = [settings.strokes[arm.source] for arm in (leg, *siblings, *other.legs)]
            message = (
                "lines part and meet again within a metre of each other; "
                "read as turnouts, they may be one curve drawn twice"
            )
            remedy = "delete the construction lines, or move them to a layer of their own"
            settings.report.add(
                "doubtful-junction",
                message,
                junction.at,
                layer=strokes[0].style.layer,
                handles=[s.handle for s in strokes],
                remedy=remedy,
            )


def _override(junctions: list[Junction], settings: Settings) -> None:
    for entry in settings.profile.switch:
        place = settings.place(entry.at)
        junction = min(junctions, key=lambda each: abs(each.at - place), default=None)
        if entry.kind == "none":
            continue
        if junction is None or abs(junction.at - place) > PLACE_REACH:
            settings.unused("switch", entry.at, "switch")
            continue
        junction.name = entry.name or junction.name
        if entry.kind in (None, junction.kind):
            continue
        if entry.kind is None or not (KINDS[entry.kind].centred and KINDS[junction.kind].centred):
            message = f"the {KINDS[junction.kind].word} here has not the lines to be a {entry.kind}, as [[switch]] says"
            settings.report.add("unused-override", message, junction.at)
            continue
        junction.kind = entry.kind
        if entry.kind == "single_slip":  # its curve is on the side where the place is
            a, b = (_port_point(junction, port) - junction.at for port in (1, 2))
            if cross(b - a, place - junction.at) * cross(b - a, a) < 0:
                _turn_over(junction)


def _port_point(junction: Junction, port: int) -> complex:
    arm = junction.arms[port]
    return arm.point(HEADING_OVER) if arm else junction.at

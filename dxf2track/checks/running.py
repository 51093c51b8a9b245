"""Runs the checks, lets one fault hide what follows from it, and applies the profile's say."""

from dataclasses import replace

from ..files.reading import checked_length
from ..findings import Finding, without_follow_ons
from ..geometry import close_pairs
from ..profile import Profile
from ..profile.verdicts import settled
from ..yard import Yard
from ..yard.model import checked_yard
from . import naming, operation, shape
from .loose_ends import check_loose_ends
from .misses import Misses, check_misses, check_ports
from .survey import Survey

SAME_PLACE = 5.0  # m between a fault and what follows from it
ON_EDGE = 2.0  # m from a finding to the edges that it concerns

# The rules that are run here. Their stored findings give way to fresh ones.
_CHECKED = {
    *("gap", "offset", "short-branch", "overshoot", "steep-join", "open-port"),
    *("kink", "tight-curve", "too-close"),
    *("duplicate-name", "open-end", "estimated-length"),
    *("cut-off", "unreachable", "short-headshunt"),
}
_FOLLOW_FROM_MISS = ("stray-symbol", "block-mismatch", "doubtful-junction", "stray-label")


def check(yard: Yard, profile: Profile) -> Yard:
    """The yard with its findings made anew, and the profile's say on them."""
    yard = examined(yard, profile)
    return replace(yard, findings=settled(yard.findings, yard.metres_per_unit, profile))


def examined(yard: Yard, profile: Profile) -> Yard:
    """The yard with all its findings, but for those that depend on a train's length."""
    survey = Survey(yard, profile)
    misses = check_misses(survey)
    check_loose_ends(survey, misses)
    check_ports(survey, misses)
    kinks = shape.check_kinks(survey)
    if not yard.schematic and not yard.model:
        shape.check_curves_and_spacing(survey, kinks)
    parts = operation.parts_of(survey, misses.links)
    naming.check_names(survey, parts)
    naming.check_open_ends(survey, misses)
    naming.check_estimates(survey)
    operation.check_parts(survey, parts)
    operation.check_headshunts(survey, misses, 0)
    earlier = _without_consequences([f for f in yard.findings if f.name not in _CHECKED], misses, survey)
    return replace(yard, findings=(*_with_edges(earlier, survey), *survey.report.findings))


def validate(yard: Yard, length: float | None = None) -> list[Finding]:
    """A yard's findings, the gravest first. With `length`, also what a train that long cannot do.

    The error `untrusted` hides those that follow from it; `yard.findings` has them all.
    """
    return without_follow_ons(findings_for(checked_yard(yard), length, Profile()))


def findings_for(yard: Yard, length: float | None, profile: Profile) -> list[Finding]:
    if length is None:
        return list(yard.findings)
    length = checked_length(length, "the train's length")
    survey = Survey(yard, profile)
    misses = check_misses(survey)
    check_loose_ends(survey, misses)
    check_ports(survey, misses)
    survey.report.findings.clear()  # the yard has those already
    operation.check_headshunts(survey, misses, length)
    operation.check_reach(survey, length)
    kept = [finding for finding in yard.findings if finding.name != "short-headshunt"]
    return list(settled(kept + survey.report.findings, yard.metres_per_unit, profile))


def _without_consequences(findings: list[Finding], misses: Misses, survey: Survey) -> list[Finding]:
    """A branch that misses also leaves its symbol astray, and two tracks as one with two names."""
    yard, hidden = survey.yard, set[Finding]()
    for name in _FOLLOW_FROM_MISS:
        suspects = [f for f in findings if f.name == name and f.x is not None]
        places = [at for at, _ in misses.junctions]
        pairs = close_pairs(places, [survey.place(f) for f in suspects], SAME_PLACE)
        nearest = {
            i: j for _, i, j in sorted(zip(pairs[2].tolist(), pairs[0].tolist(), pairs[1].tolist()), reverse=True)
        }
        hidden.update(suspects[j] for j in nearest.values())
    doubled = [f for f in findings if f.name == "two-names"]
    hosts = {host.id for _, host in misses.junctions}
    hits = survey.segments.near([survey.place(f) for f in doubled], SAME_PLACE).nearest()
    hidden.update(doubled[number] for number, line, _, _ in hits.rows() if survey.edges[line].id in hosts)
    if misses.ends and not yard.switches:  # the doubt whether lines without a switch are track at all
        hidden.update(f for f in findings if f.name == "doubtful-track" and f.x is None)
    return [finding for finding in findings if finding not in hidden]


def _with_edges(findings: list[Finding], survey: Survey) -> list[Finding]:
    """Says which edges each error is on, so that a route over them can tell of it."""
    numbers = [n for n, f in enumerate(findings) if f.severity != "info" and f.x is not None and not f.edges]
    hits = survey.segments.near([survey.place(findings[n]) for n in numbers], ON_EDGE).nearest(per_line=True)
    for number, line, _, _ in hits.rows():
        finding = findings[numbers[number]]
        findings[numbers[number]] = replace(finding, edges=(*finding.edges, survey.edges[line].id))
    return findings

"""The profile's say on findings: other severities, and findings that are accepted for good."""

from collections.abc import Iterable
from dataclasses import replace

from ..findings import Finding, find_rule
from .settings import Acceptance, Profile, matches

_RANK = {"error": 0, "warning": 1, "info": 2}


def settled(findings: Iterable[Finding], metres_per_unit: float, profile: Profile) -> tuple[Finding, ...]:
    """The findings that remain, the gravest first."""
    severities = {find_rule(word).code: severity for word, severity in profile.severity.items()}
    accepted = [(find_rule(entry.rule).code, entry) for entry in profile.accept]

    def covers(entry: Acceptance, finding: Finding) -> bool:
        if entry.layer and not matches(finding.layer or "", (entry.layer,)):
            return False
        if entry.at is None or finding.x is None:
            return entry.at is None
        return abs(complex(*entry.at) - complex(finding.x, finding.y or 0)) * metres_per_unit <= entry.within

    kept = []
    for finding in findings:
        severity = severities.get(finding.code, finding.severity)
        if severity != "off" and not any(code == finding.code and covers(entry, finding) for code, entry in accepted):
            kept.append(finding if severity == finding.severity else replace(finding, severity=severity))
    return tuple(sorted(kept, key=lambda f: (_RANK[f.severity], f.name != "untrusted", f.code, f.x or 0, f.y or 0)))

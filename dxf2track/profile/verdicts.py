"""The profile's say on findings: other severities, and findings that are accepted for good."""

from collections.abc import Iterable
from dataclasses import replace

from ..findings import Finding, find_rule
from .settings import PLACE_REACH, Profile

_RANK = {"error": 0, "warning": 1, "info": 2}


def settled(findings: Iterable[Finding], metres_per_unit: float, profile: Profile) -> tuple[Finding, ...]:
    """The findings that remain, the gravest first."""
    severities = {find_rule(word).code: severity for word, severity in profile.severity.items()}
    accepted = [(find_rule(entry.rule).code, entry.at) for entry in profile.accept]

    def is_at(finding: Finding, at: tuple[float, float]) -> bool:
        return (
            finding.x is not None
            and abs(complex(*at) - complex(finding.x, finding.y or 0)) * metres_per_unit <= PLACE_REACH
        )

    kept = []
    for finding in findings:
        severity = severities.get(finding.code, finding.severity)
        if severity != "off" and not any(
            code == finding.code and (not at or is_at(finding, at)) for code, at in accepted
        ):
            kept.append(finding if severity == finding.severity else replace(finding, severity=severity))
    return tuple(sorted(kept, key=lambda f: (_RANK[f.severity], f.name != "untrusted", f.code, f.x or 0, f.y or 0)))

"""How a reading went, in one of three words."""

from collections.abc import Iterable
from typing import Literal

from .finding import Finding

Verdict = Literal["sound", "look at these places", "not trusted"]

# Warnings about the railway or the file, which cast no doubt on the graph.
_NO_DOUBT = {"tight-curve", "short-headshunt", "unreachable", "estimated-length", "irregular-file"}


def places_to_look(findings: Iterable[Finding]) -> list[Finding]:
    return [f for f in findings if f.severity == "error" or (f.severity == "warning" and f.name not in _NO_DOUBT)]


def is_untrusted(findings: Iterable[Finding]) -> bool:
    return any(finding.name == "untrusted" and finding.severity == "error" for finding in findings)


def verdict_on(findings: Iterable[Finding]) -> Verdict:
    doubts = places_to_look(findings)
    return "not trusted" if is_untrusted(doubts) else "look at these places" if doubts else "sound"


def without_follow_ons(findings: Iterable[Finding]) -> list[Finding]:
    """Where the whole reading is in doubt, the faults in it say nothing about the drawing."""
    findings = list(findings)
    if not is_untrusted(findings):
        return findings
    return [f for f in findings if f.name == "untrusted" or (f.about_reading and f.x is None)]

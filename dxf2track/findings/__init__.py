"""What is wrong with a drawing, as data, and the registry of rules that findings come from."""

from .finding import Finding, Repair, Report
from .rules import RULES, Rule, Severity, find_rule
from .verdict import Verdict, places_to_look, verdict_on, without_follow_ons

__all__ = [
    "RULES",
    "Finding",
    "Repair",
    "Report",
    "Rule",
    "Severity",
    "Verdict",
    "find_rule",
    "places_to_look",
    "verdict_on",
    "without_follow_ons",
]

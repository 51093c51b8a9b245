"""What is wrong with a drawing, as data, and the registry of rules that findings come from."""

from .finding import Finding, Repair, Report
from .rules import RULES, Rule, Severity, find_rule

__all__ = ["RULES", "Finding", "Repair", "Report", "Rule", "Severity", "find_rule"]

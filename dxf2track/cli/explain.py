"""`dxf2track explain`."""

import textwrap
from typing import Annotated

import typer

from ..findings import RULES, Rule, find_rule
from ..profile import Limits
from ..profile.settings import LIMIT_UNITS
from .console import columns, say


def explain(
    code: Annotated[
        str | None, typer.Argument(metavar="[CODE]", help="A rule's code or name, such as T101 or gap.")
    ] = None,
    markdown: Annotated[bool, typer.Option("--markdown", help="Print all rules as the manual's tables.")] = False,
) -> None:
    """Say what a rule means and what to do about it. Without a code, list the rules."""
    if markdown:
        say(*rule_tables())
    elif code is None:
        say(
            *columns([(rule.code, rule.name, rule.severity, rule.meaning.split(". ")[0].rstrip(".")) for rule in RULES])
        )
    else:
        rule = find_rule(code)
        say(
            f"{rule.code} {rule.name} ({rule.severity})",
            "",
            *textwrap.wrap(rule.meaning, 100),
            "",
            f"help: {rule.remedy}",
        )
        say(*[f"limit: {_limit(rule)}, under [limits] in a profile"] * bool(rule.limit))


def _limit(rule: Rule) -> str:
    return f"{rule.limit} = {getattr(Limits(), rule.limit):g} {LIMIT_UNITS[rule.limit]}" if rule.limit else ""


def rule_tables() -> list[str]:
    lines = []
    for group in dict.fromkeys(rule.group for rule in RULES):
        lines += [
            f"### {group}",
            "",
            "| Code | Name | Severity | Meaning | Remedy | Limit |",
            "|" + " --- |" * 6,
        ]
        lines += [
            f"| {r.code} | {r.name} | {r.severity} | {r.meaning} | {r.remedy} | {_limit(r)} |"
            for r in RULES
            if r.group == group
        ]
        lines.append("")
    return lines[:-1]

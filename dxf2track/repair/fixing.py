"""Repairs a copy of the drawing, and reads it again, until nothing safe is left to do.

A round depends on nothing but the file that it starts from, and the last round keeps no repair. So a second run on
the copy repeats that round, and changes nothing. Every other round leaves fewer findings, so there is a last.
"""

from collections import deque
from dataclasses import dataclass, replace
from pathlib import Path

from ..drawing import Drawing
from ..drawing.opening import open_tags
from ..errors import InputError
from ..findings import Finding
from ..loading import read_plan
from ..profile import Profile
from ..progress import Progress
from ..tags import Index
from ..yard import Yard
from .edits import Editor
from .guard import judge

TRIALS = 12  # readings of the copy in one round: enough to sort out some bad repairs, and a limit to the wait


@dataclass
class _State:
    content: bytes
    index: Index
    drawing: Drawing
    yard: Yard


def fix(
    plan: Path, yard: Yard, drawing: Drawing | None, profile: Profile, draft: Path, progress: Progress
) -> tuple[list[Finding], Yard]:
    """Writes the copy to `draft`. Returns the findings that were repaired, and the yard as it is then."""
    if drawing is None or (index := open_tags(plan, profile)) is None:
        raise InputError(f"--fix needs the drawing as a DXF, to keep all else in it; {plan} is none")
    folders = (str(plan.parent), *profile.drawing.xref_folder)
    profile = replace(profile, drawing=replace(profile.drawing, xref_folder=folders))
    state, repaired = _State(plan.read_bytes(), index, drawing, yard), list[Finding]()
    while True:
        progress(f"repairing ({len(repaired)} done)")
        state, made = _round(state, profile, draft)
        if not made:
            break
        repaired += made
    draft.write_bytes(state.content)
    findings = tuple(replace(f, message=f.message.replace(draft.name, plan.name)) for f in state.yard.findings)
    return repaired, replace(state.yard, source=yard.source, findings=findings)


def _round(start: _State, profile: Profile, draft: Path) -> tuple[_State, list[Finding]]:
    """Tries the repairs together. Where that fails, it goes on without those to blame, or else with each half."""
    editor = Editor(start.index, start.drawing, start.yard.tolerance / start.yard.metres_per_unit)
    best, kept, trials = start, list[Finding](), 0
    waiting = deque(_groups(start.yard))
    while waiting and trials < TRIALS:
        copy, made = editor.repaired(kept + waiting.popleft())
        if not (tried := made[len(kept) :]):
            continue
        trials += 1
        blamed: set[Finding] = set()
        if after := _read(copy.content(), profile, draft):
            in_copy = (after.index.handles[entity] for entity in after.index.entities_in("ENTITIES"))
            handles = dict(zip((start.index.handles[entity] for entity in copy.kept()), in_copy))
            sound, blamed = judge(start.yard, after.yard, made, handles)
            if sound:
                best, kept = after, made
                continue
        innocent = [finding for finding in tried if finding not in blamed]
        if 0 < len(innocent) < len(tried):
            waiting.appendleft(innocent)
            # Each may have been blamed for its neighbour's fault. A miss that stops trains gets a trial of its own.
            waiting += [[finding] for finding in tried if finding.severity != "info" and finding in blamed]
        elif len(tried) > 1 and (innocent or tried[0].severity != "info"):
            waiting += [tried[: len(tried) // 2], tried[len(tried) // 2 :]]
    return best, kept


def _groups(yard: Yard) -> list[list[Finding]]:
    """Copies go first: a line must not be mended, and then dropped in favour of its faulty twin."""
    drops: list[Finding] = []
    misses: list[Finding] = []
    hairs: list[Finding] = []
    for finding in yard.findings:
        if finding.repairs:
            dropping = any(repair.action == "drop" for repair in finding.repairs)
            (drops if dropping else hairs if finding.severity == "info" else misses).append(finding)
    return [drops, misses, hairs]


def _read(content: bytes, profile: Profile, draft: Path) -> _State | None:
    draft.write_bytes(content)
    try:
        yard, drawing, _ = read_plan(draft, profile)
    except InputError:
        return None
    index = open_tags(draft, profile)
    return _State(content, index, drawing, yard) if index else None

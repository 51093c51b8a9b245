"""Repairs a copy of the drawing, and reads it again, until nothing safe is left to do."""

import shutil
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..drawing.opening import open_document
from ..drawing.saving import save
from ..errors import InputError
from ..findings import Finding, Report
from ..loading import load_with
from ..profile import Profile
from ..progress import Progress
from ..yard import Yard
from ..yard.storage import is_yard_file
from .edits import make

MAX_PASSES = 12  # moving a line's end leaves a branch on it a hair off, which the next pass sees


def editable_copy(plan: Path, profile: Profile) -> Any:
    """The drawing as a document that can be saved again whole, or None where it cannot."""
    return None if is_yard_file(plan) or _starts_with(plan, b"AC") else open_document(plan, profile, Report())


def _starts_with(path: Path, magic: bytes) -> bool:
    with path.open("rb") as file:
        return file.read(len(magic)) == magic


def fix(plan: Path, yard: Yard, profile: Profile, draft: Path, progress: Progress) -> tuple[list[Finding], Yard]:
    """Writes the copy to `draft`. Returns the findings that were repaired, and the yard as it is then."""
    document = editable_copy(plan, profile)
    if document is None:
        raise InputError(f"--fix needs the drawing as a DXF, to keep all else in it; {plan} is none")
    if any(finding.name == "damaged-file" for finding in yard.findings):
        raise InputError(f"{plan} is damaged, and a copy might lose more; RECOVER it in the CAD program first")
    folders = (*profile.drawing.xref_folder, str(plan.parent))
    profile = replace(profile, drawing=replace(profile.drawing, xref_folder=folders, encoding=None))
    shutil.copyfile(plan, draft)
    repaired: list[Finding] = []
    for number in range(1, MAX_PASSES + 1):
        progress(f"repairing, pass {number}")
        if not (made := _one_pass(document, yard)):
            break
        repaired += made
        save(document, draft, binary=_starts_with(plan, b"AutoCAD Binary"))
        yard = replace(load_with(draft, profile), source=yard.source)
    return repaired, yard


def _one_pass(document: Any, yard: Yard) -> list[Finding]:
    entities = {entity.dxf.handle: entity for entity in document.modelspace()}
    slack = yard.tolerance / yard.metres_per_unit
    made = []
    # Copies go first and alone: a line must not be mended and then dropped in favour of its faulty twin.
    drops = [f for f in yard.findings if any(r.action == "drop" and r.handle in entities for r in f.repairs)]
    for finding in drops or yard.findings:
        done = False
        for repair in finding.repairs:
            entity = entities.get(repair.handle)
            if entity is not None and entity.is_alive and (repair.action == "drop" or not done):
                done = make(repair, entity, slack) or done
        made += [finding] * done
    return made

"""`dxf2track inspect`."""

from pathlib import Path
from typing import Annotated

import typer

from ..errors import InputError, NoTrack
from ..files.writing import writing
from ..loading import load_with, read_plan
from ..yard.storage import is_yard_file
from .console import columns, note, say, warn_about, working
from .convert import summary
from .options import Overrides, Plan, with_overrides


@with_overrides
def inspect(
    overrides: Overrides,
    plan: Plan,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE.toml", help="Write these choices as a profile."),
    ] = None,
) -> None:
    """Show what each layer and block was taken for, and why."""
    profile = overrides.settle(plan)
    if is_yard_file(plan):
        if output:
            raise InputError("a profile is written from a drawing; a yard.json does not keep its layers and blocks")
        return say(*summary(load_with(plan, profile)))
    from ..recognition.account import block_rows, layer_rows, profile_text

    with working() as progress:
        try:
            yard, drawing, recognition = read_plan(plan, profile, progress)
        except NoTrack as refusal:  # just when the list of layers is most needed
            say(*columns([("layer", "lines"), *refusal.layers], right=[1]))
            raise
    layers, blocks = layer_rows(drawing, recognition), block_rows(drawing, recognition)
    say(*summary(yard), "")
    if recognition.lost:
        rows = [("kept", recognition.kept.name, str(recognition.reading.score))]
        rows += [("lost", each.rival.name, each.why) for each in recognition.lost]
        say(*columns([("reading", "", "what it found"), *rows]), "")
    say(
        *columns(
            [
                ("layer", "lines", "texts", "taken for", "why"),
                *((r.name, r.count, r.texts, r.role, r.why) for r in layers),
            ],
            right=[1, 2],
        )
    )
    if blocks:
        say(
            "",
            *columns(
                [
                    ("block", "references", "taken for", "why"),
                    *((r.name, r.count, r.role, r.why) for r in blocks),
                ],
                right=[1],
            ),
        )
    warn_about(yard, plan)
    if output:
        if output.exists():  # a profile is edited by hand, and that work must not be lost
            raise InputError(f"{output} exists and will not be written over; delete it, or choose another name")
        with writing(keep=[plan]) as outputs:
            outputs.text(output, profile_text(yard, recognition, layers, blocks))
    note(
        f"Wrote {output}; use it with --profile"
        if output
        else "note: -o FILE.toml writes these choices as a profile to edit"
    )
    return None

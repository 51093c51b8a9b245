"""What ten times the switches cost, on generated copies of the hump yard side by side."""

import tempfile
from pathlib import Path

import ezdxf

from ..support.places import DRAWINGS
from .measuring import TOOL, head, row, side_by_side

COPIES = (1, 10, 100)
SWITCHES = 182
PITCH = 400  # m between copies


def tiled(copies, path):
    document = ezdxf.readfile(DRAWINGS / "hump-yard.dxf")
    space = document.modelspace()
    originals = [entity for entity in space if entity.dxf.layer != "FRAME"]
    for number in range(1, copies):
        for entity in originals:
            copy = entity.copy().translate(0, number * PITCH, 0)
            for text in [copy] if copy.dxftype() == "TEXT" else getattr(copy, "attribs", ()):
                text.dxf.text += f"-{number}"
            space.add_entity(copy)
    document.saveas(path)


def run():
    head("Switches", "convert", "times the row above", "validate", "times the row above")
    before = None
    with tempfile.TemporaryDirectory() as out:
        for copies in COPIES:
            tiled(copies, plan := Path(out, "tiled.dxf"))
            found = side_by_side(
                {"convert": [*TOOL, "convert", plan, "-o", out], "validate": [*TOOL, "validate", plan]}, 3
            )
            cells = []
            for name, (seconds, memory) in found.items():
                growth = (
                    f"{seconds / before[name][0]:.1f} time, {memory / before[name][1]:.1f} memory" if before else ""
                )
                cells += [f"{seconds:.2f} s, {memory:.0f} MB", growth]
            row(f"{copies * SWITCHES:,}", *cells)
            before = found

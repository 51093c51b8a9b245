"""What ten times the switches cost, on generated copies of the hump yard side by side."""

import tempfile
from pathlib import Path

import ezdxf

from ..support.places import DRAWINGS
from .measuring import TOOL, head, ratio, row, side_by_side

COPIES = (1, 10, 100)
SWITCHES = 182
ROUNDS = 3  # the largest takes most of a minute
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


def growth(small, large):
    return f"{ratio(large, small)} time, {max(large.megabytes) / max(small.megabytes):.1f} memory"


def run():
    head("Command", "Switches", "Cost", "Times the row above")
    with tempfile.TemporaryDirectory() as out:
        plans = {copies: Path(out, f"{copies}.dxf") for copies in COPIES}
        for copies, plan in plans.items():
            tiled(copies, plan)
        for name, *options in (("convert", "-o", out), ("validate",)):
            found = side_by_side({copies: [*TOOL, name, plan, *options] for copies, plan in plans.items()}, ROUNDS)
            for before, (copies, runs) in zip([None, *found.values()], found.items()):
                row(name, f"{copies * SWITCHES:,}", runs, growth(before, runs) if before else "")

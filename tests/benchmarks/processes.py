"""dxf2track beside a process that only opens the drawing, with ezdxf or with GDAL."""

import subprocess
import sys
import tempfile

from ..support.places import DRAWINGS, SHARED
from .measuring import TOOL, head, ratio, row, side_by_side

PLANS = [
    DRAWINGS / "hump-yard.dxf",
    SHARED / "yards" / "koeln-gremberg-blocks.dxf",
    SHARED / "yards" / "large" / "koeln-kalk-site-plan.dxf",
    SHARED / "yards" / "large" / "koeln-region.dxf",
]
EZDXF = "import sys, ezdxf; ezdxf.readfile(sys.argv[1])"
GDAL = "import sys, pyogrio.raw; pyogrio.raw.read(sys.argv[1])"
STAGES = """
import gc, sys, time
marks = [("start-up", time.perf_counter())]
gc.disable()
from pathlib import Path
import dxf2track.checks, dxf2track.drawing.reading, dxf2track.recognition.pipeline
from dxf2track.export import export
from dxf2track.loading import load_with, settle
def mark(stage): marks.append((stage, time.perf_counter()))
plan = Path(sys.argv[1])
yard = load_with(plan, settle(plan), mark)
mark("writing"); export(yard, Path(sys.argv[2]), [], 0, plan); mark("")
print(", ".join(f"{a[0]} {b[1] - a[1]:.2f}" for a, b in zip(marks, marks[1:])))
"""


def run():
    plans = [plan for plan in PLANS if plan.exists()]
    head("Drawing", "ezdxf alone", "GDAL", "convert", "convert / ezdxf", "validate / convert")
    with tempfile.TemporaryDirectory() as out:
        for plan in plans:
            found = side_by_side(
                {
                    "gdal": [sys.executable, "-c", GDAL, plan],
                    "ezdxf": [sys.executable, "-c", EZDXF, plan],
                    "convert": [*TOOL, "convert", plan, "-o", out],
                    "validate": [*TOOL, "validate", plan],
                }
            )
            gdal, ezdxf, convert, validate = found.values()
            row(plan.stem, ezdxf, gdal, convert, ratio(convert, ezdxf), ratio(validate, convert))
        print("\nSeconds in each stage of one run:\n")
        for plan in plans:
            stages = subprocess.run(
                [sys.executable, "-c", STAGES, plan, out], capture_output=True, text=True, check=True
            )
            print(f"- {plan.stem}: {stages.stdout.strip()}")
    if len(plans) < len(PLANS):
        print(f"\nThe drawings in {SHARED} are absent, and were left out.")

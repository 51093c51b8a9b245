"""dxf2track beside a process that only opens the drawing, with ezdxf or with GDAL."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from ..support.places import DRAWINGS, ROOT, SHARED
from .measuring import TOOL, head, measured, ratio, row, side_by_side
from .site_plan import write_site_plan

PLANS = [
    DRAWINGS / "hump-yard.dxf",
    SHARED / "yards" / "large" / "koeln-kalk-site-plan.dxf",
    SHARED / "yards" / "large" / "koeln-region.dxf",
    SHARED / "operators" / "netherlands.dxf",
]
ROUNDS = 3
SLOWEST = 8  # of all other drawings, so many are listed
EZDXF = [sys.executable, "-c", "import sys, ezdxf; ezdxf.readfile(sys.argv[1])"]
GDAL = [sys.executable, "-c", "import sys, pyogrio.raw; pyogrio.raw.read(sys.argv[1])"]


def run():
    plans = [plan for plan in PLANS if plan.exists()]
    head("Drawing", "ezdxf alone", "GDAL", "`convert`", "`convert` / ezdxf", "The same in CPU time")
    with tempfile.TemporaryDirectory() as out:
        for plan in plans:
            commands = {"gdal": [*GDAL, plan], "ezdxf": [*EZDXF, plan], "convert": [*TOOL, "convert", plan, "-o", out]}
            gdal, ezdxf, convert = side_by_side(commands, ROUNDS).values()
            row(plan.stem, ezdxf, gdal, convert, ratio(convert, ezdxf), ratio(convert, ezdxf, "cpu"))
    if len(plans) < len(PLANS):
        print(f"\nThe drawings in {SHARED} are absent, and were left out.")


def phases():
    """CPU seconds in each phase, and the peak memory by its end."""
    with tempfile.TemporaryDirectory() as out:
        for number, plan in enumerate(plan for plan in PLANS if plan.exists()):
            runs = [_marks(plan, out) for _ in range(3)]
            if not number:
                head("Drawing", *runs[0])
            cells = []
            for before, phase in zip([None, *runs[0]], runs[0]):
                seconds = median(marks[phase][0] - marks.get(before, [0])[0] for marks in runs)
                cells.append(f"{seconds:.2f} s, {runs[0][phase][1]:,.0f} MB")
            row(plan.stem, *cells)


def _marks(plan, out):
    command = [sys.executable, "-m", "tests.benchmarks.phases", "convert", plan, "-o", out]
    return json.loads(subprocess.run(command, capture_output=True, check=True, cwd=ROOT).stdout.splitlines()[-1])


def others():
    """Every other DXF that ezdxf opens, once as it is and once as a schematic. In CPU time; a refusal counts too."""
    found = []
    with tempfile.TemporaryDirectory() as out:
        for plan in sorted(path for path in SHARED.glob("*/**/*") if path.suffix.lower() == ".dxf"):
            if plan not in PLANS and (peer := measured([*EZDXF, plan])).status == 0:
                for options in ([], ["--schematic"]):
                    own = measured([*TOOL, "convert", plan, "-o", out, *options])
                    found.append((own.cpu / peer.cpu, " ".join([plan.stem, *options]), peer, own))
    head("Drawing", "ezdxf alone", "`convert`", "`convert` / ezdxf")
    for times, name, peer, own in sorted(found, reverse=True)[:SLOWEST]:
        row(name, f"{peer.cpu:.1f} s", f"{own.cpu:.1f} s, {own.megabytes:,.0f} MB", f"{times:.1f}")
    print(f"\nThese are the slowest of {len(found)} runs; the median is {median(each[0] for each in found):.1f}.")


def huge():
    """A generated site plan of 600,000 entities, with the default limits."""
    with tempfile.TemporaryDirectory() as out:
        write_site_plan(plan := Path(out, "plan.dxf"), 600_000)
        gdal, convert = side_by_side({"gdal": [*GDAL, plan], "own": [*TOOL, "convert", plan, "-o", out]}, 1).values()
        switches = len(json.loads(Path(out, "yard.json").read_bytes())["switches"])
        head("File", "GDAL", "`convert`", "Switches found")
        row(f"{plan.stat().st_size / 1e6:.0f} MB", gdal, convert, switches)

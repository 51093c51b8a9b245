"""Small plans for tests. A line is a list of complex points, in metres unless a test says otherwise."""

import cmath
import math
from collections import Counter
from pathlib import Path

import ezdxf

import dxf2track

# A through line with a loop: two turnouts, and tracks 5 m apart.
MAIN, LOOP = [0, 600], [100, 145 + 5j, 455 + 5j, 500]
TURNOUT = [(0, 30), (0, 30 + 3j)]


def xy(point):
    return complex(point).real, complex(point).imag


class Plan:
    def __init__(self, *lines, version="R2010", units=6, layer="TRACK"):
        self.document = ezdxf.new(version, units=units) if version != "R12" else ezdxf.new(version)
        self.space, self.layer = self.document.modelspace(), layer
        for line in lines:
            self.line(line)

    def line(self, points, close=False, **attributes):
        attributes = {"layer": self.layer} | attributes
        if self.document.dxfversion == "AC1009":
            return self.space.add_polyline2d(map(xy, points), close=close, dxfattribs=attributes)
        return self.space.add_lwpolyline(map(xy, points), close=close, dxfattribs=attributes)

    def text(self, text, at, layer="TEXT", height=1.2):
        entity = self.space.add_text(text, height=height, dxfattribs={"layer": layer})
        entity.set_placement(xy(at), align=ezdxf.enums.TextEntityAlignment.MIDDLE_CENTER)
        return self

    def block(self, name, lines=(), circle=None):
        block = self.document.blocks.new(name)
        for start, end in lines:
            block.add_line(xy(start), xy(end))
        if circle is not None:
            block.add_circle(xy(circle), 0.5)
        return block

    def insert(self, block, at, rotation=0, attributes=None, **values):
        reference = self.space.add_blockref(block, xy(at), {"layer": "SYMBOLS", "rotation": rotation} | values)
        for tag, text in (attributes or {}).items():
            reference.add_attrib(tag, text, xy(at))
        return reference

    def save(self, name="plan.dxf", **options):
        self.document.saveas(name, **options)
        return Path(name)

    def load(self, profile=None, **overrides):
        if profile:
            Path("profile.toml").write_text(profile, encoding="utf-8")
        return dxf2track.load(self.save(), profile="profile.toml" if profile else None, **overrides)


def arc(centre, radius, start, stop, step=3):
    """Points from one angle to another, in degrees."""
    count = math.ceil(abs(stop - start) / step)
    return [centre + cmath.rect(radius, math.radians(start + (stop - start) * n / count)) for n in range(count + 1)]


def balloon(toe, radius):
    """A loop that leaves `toe` eastwards on one leg and comes back on the other."""
    return [toe, *arc(toe + radius / math.sin(math.radians(12)), radius, 102, -102), toe]


def kinds(yard):
    return dict(Counter(switch.kind for switch in yard.switches))


def findings(yard, *severities):
    return sorted(f.name for f in yard.findings if f.severity in (severities or ("error", "warning")))

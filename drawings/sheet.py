"""A drafter's tools: track with rounded corners, symbols, names, and a frame. Points are complex, in metres."""

import cmath
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ezdxf import bbox
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new

from dxf2track.drawing.saving import save

SPACING = 4.75  # m between tracks
RADIUS = 190.0  # m, the usual turnout's
_LAYERS = {"TRACK": 7, "SWITCHES": 30, "SIGNALS": 3, "BUFFER_STOPS": 1, "NAMES": 4, "BUILDINGS": 8, "FRAME": 9}


def _xy(point: complex) -> tuple[float, float]:
    return round(point.real, 4), round(point.imag, 4)


class Sheet:
    def __init__(self, title: str) -> None:
        self.title = title
        self.document = new("R2010", units=6)
        self.space = self.document.modelspace()
        for name, colour in _LAYERS.items():
            self.document.layers.add(name, color=colour)
        marker = self.block("SWITCH", [(-0.7j, 0.7j)], 2 - 1.9j)
        marker.add_solid([(0, 0), (5, 0), (5, 0.55)])
        self.block("SLIP", [], -2.2j).add_circle((0, 0), 0.4)
        self.block("SIGNAL", [(-1.2j, -2.4j), (-1.8j, 2.6 - 1.8j)], 6.5 - 1.8j).add_circle((3.2, -1.8), 0.6)
        self.block("BUFFER_STOP", [(0.8 + 1.1j, 1.1j), (1.1j, -1.1j), (-1.1j, 0.8 - 1.1j)], None)

    def block(self, name: str, lines: Sequence[tuple[complex, complex]], label: complex | None) -> Any:
        block = self.document.blocks.new(name)
        for start, end in lines:
            block.add_line(_xy(start), _xy(end))
        if label is not None:
            block.add_attdef("NUMBER", height=1.2).set_placement(_xy(label), align=TextEntityAlignment.MIDDLE_CENTER)
        return block

    def insert(self, block: str, layer: str, at: complex, heading: complex = 1, name: str = "", hand: int = 1) -> None:
        turn = math.degrees(cmath.phase(heading))
        reference = self.space.add_blockref(block, _xy(at), {"layer": layer, "rotation": turn, "yscale": hand})
        if name:
            offset = next(iter(self.document.blocks[block].attdefs())).dxf.align_point
            place = at + complex(offset.x, offset.y * hand) * heading / abs(heading)
            attribute = reference.add_attrib("NUMBER", name, dxfattribs={"layer": layer, "height": 1.2})
            attribute.set_placement(_xy(place), align=TextEntityAlignment.MIDDLE_CENTER)

    def line(self, points: Sequence[complex], layer: str = "TRACK") -> None:
        self.space.add_lwpolyline(map(_xy, points), dxfattribs={"layer": layer})

    def track(self, corners: Sequence[complex], start: str = "", end: str = "", radius: float = RADIUS) -> None:
        """A line through corners that are rounded off.

        With `start` or `end`, that end is a turnout of that number: its outermost point only gives the direction
        of the line that it leaves. A number of "?" draws the branch without a symbol.
        """
        rows = [(corners[0], 0.0)]
        for before, corner, after in zip(corners, corners[1:], corners[2:]):
            turn = cmath.phase((after - corner) / (corner - before))
            reach = radius * math.tan(abs(turn) / 2)
            rows.append((corner + (before - corner) / abs(before - corner) * reach, math.tan(turn / 4)))
            rows.append((corner + (after - corner) / abs(after - corner) * reach, 0.0))
        rows = [*rows, (corners[-1], 0.0)][bool(start) : -1 if end else None]
        self.space.add_lwpolyline(
            [(*_xy(point), round(bulge, 10)) for point, bulge in rows], "xyb", dxfattribs={"layer": "TRACK"}
        )
        for name, toe, (a, b, c) in (
            (start, rows[0][0], [*corners, 0][:3]),
            (end, rows[-1][0], [*corners[::-1], 0][:3]),
        ):
            if name and name != "?":
                self.insert("SWITCH", "SWITCHES", toe, b - a, name, 1 if ((c - b) / (b - a)).imag > 0 else -1)

    def text(self, text: str, at: complex, layer: str = "NAMES", height: float = 1.6) -> None:
        entity = self.space.add_text(text, height=height, dxfattribs={"layer": layer})
        entity.set_placement(_xy(at), align=TextEntityAlignment.MIDDLE_CENTER)

    def name(self, text: str, on_track: complex) -> None:
        self.text(text, on_track + 1.3j)

    def signal(self, name: str, on_track: complex, heading: complex) -> None:
        self.insert("SIGNAL", "SIGNALS", on_track, heading, name)

    def buffer_stop(self, at: complex, heading: complex) -> None:
        self.insert("BUFFER_STOP", "BUFFER_STOPS", at, heading)

    def box(self, low: complex, high: complex, layer: str = "BUILDINGS") -> None:
        corners = [low, complex(high.real, low.imag), high, complex(low.real, high.imag)]
        self.space.add_lwpolyline(map(_xy, corners), close=True, dxfattribs={"layer": layer})

    def save(self, path: Path) -> None:
        extent = bbox.extents(self.space)
        step = extent.size.x / 150
        low, high = complex(*extent.extmin.vec2) - step * (3 + 9j), complex(*extent.extmax.vec2) + step * (3 + 4j)
        corner = complex(high.real, low.imag)
        self.box(low, high, "FRAME")
        self.box(corner - 45 * step, corner + 5j * step, "FRAME")
        self.text(self.title, corner + step * (-22.5 + 3.3j), "FRAME", 1.2 * step)
        self.text("Track plan in metres. Generated by dxf2track.", corner + step * (-22.5 + 1.3j), "FRAME", 0.8 * step)
        self.document.set_modelspace_vport((high - low).real / 1.6, _xy((low + high) / 2))
        save(self.document, path)

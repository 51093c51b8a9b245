"""DXF layers to lay over the original: the clean topology, a route, or a ring at each finding."""

import math
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ezdxf.document import Drawing as Document
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new

from ..drawing.model import MARKUP_LAYER
from ..drawing.saving import save
from ..files.writing import printable
from ..findings import Finding
from ..geometry.line import Line
from ..routing.route import Route
from ..yard import Yard
from . import Job
from .trace import trace

TEXT_HEIGHT = 1.2  # m on the ground: fits between two tracks
RING = 3.0  # m
SCHEMATIC_TOLERANCE = 0.7  # m that a schematic's tolerance would be, were its tracks at their true spacing
NOTE_WIDTH = 60  # characters
RED, GREEN, CYAN, BLUE, MAGENTA, WHITE, ORANGE = 1, 3, 4, 5, 6, 7, 30
_UNIT_CODES = {0.0254: 1, 0.3048: 2, 0.001: 4, 0.01: 5, 1.0: 6}


class _Pen:
    """Draws what is given in metres in the drawing's own units."""

    def __init__(self, yard: Yard, document: Document | None = None) -> None:
        self.document = document or new("R2010", units=_UNIT_CODES.get(round(yard.metres_per_unit / yard.scale, 6), 0))
        self._space, self._units = self.document.modelspace(), 1 / yard.metres_per_unit
        self._size = yard.tolerance / SCHEMATIC_TOLERANCE if yard.schematic else 1.0
        self._attributes: dict[str, Any] = {}
        self._drawn: list[complex] = []

    def layer(self, name: str, colour: int) -> None:
        if name not in self.document.layers:
            self.document.layers.add(name, color=colour)
        self._attributes = {"layer": name}

    def _xy(self, point: complex) -> tuple[float, float]:
        self._drawn.append(point * self._units)
        return point.real * self._units, point.imag * self._units

    def line(self, points: Iterable[complex], width: float = 0) -> None:
        wide = {"const_width": width * self._units * self._size}
        self._space.add_lwpolyline(map(self._xy, points), dxfattribs=self._attributes | wide)

    def ring(self, at: complex, radius: float) -> None:
        self._space.add_circle(self._xy(at), radius * self._units * self._size, dxfattribs=self._attributes)

    def text(self, at: complex, text: str, offset: complex, direction: complex = 1, centred: bool = True) -> None:
        direction = direction if direction.real >= 0 else -direction
        # In a TEXT, %% and ^ start codes, and a backslash an escape.
        plain = printable(text).replace("^", "^ ").replace("\\U+", "\\U+005CU+")
        plain = plain.replace("%", "%%%") if "%%" in plain else plain
        height, degrees = (
            TEXT_HEIGHT * self._units * self._size,
            math.degrees(math.atan2(direction.imag, direction.real)),
        )
        entity = self._space.add_text(plain, height=height, rotation=degrees, dxfattribs=self._attributes)
        align = TextEntityAlignment.MIDDLE_CENTER if centred else TextEntityAlignment.MIDDLE_LEFT
        entity.set_placement(self._xy(at + offset * direction * self._size), align=align)

    def zoom(self) -> None:
        xs, ys = [p.real for p in self._drawn], [p.imag for p in self._drawn]
        height = max(max(ys) - min(ys), (max(xs) - min(xs)) / 1.6) * 1.1
        self.document.set_modelspace_vport(height, ((max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2))


def write_dxf(job: Job) -> None:
    yard, pen = job.yard, _Pen(job.yard)
    for edge in yard.graph_edges:
        pen.layer(*(("DXF2TRACK_SWITCHES", ORANGE) if edge.switch else ("DXF2TRACK_TRACKS", CYAN)))
        pen.line(complex(*point) for point in edge.geometry)
    pen.layer("DXF2TRACK_TRACK_NAMES", WHITE)
    for track in yard.tracks:
        line = Line.of(track.geometry)
        pen.text(line.at(line.length / 2), track.id, 1j, line.direction(line.length / 2))
    pen.layer("DXF2TRACK_SWITCH_NAMES", ORANGE)
    for switch in yard.switches:
        pen.ring(complex(switch.x, switch.y), 0.3)
        pen.text(complex(switch.x, switch.y), switch.id, -1.5j)
    pen.layer(f"{MARKUP_LAYER}_EQUIPMENT", GREEN)
    for signal in yard.signals:
        pen.ring(complex(signal.x, signal.y), 0.6)
        pen.text(complex(signal.x, signal.y), signal.name or "signal", -2j)
    for stop in yard.buffer_stops:
        pen.ring(complex(stop.x, stop.y), 1)
    pen.zoom()
    save(pen.document, job.outputs.draft(job.folder / "yard.dxf"))


def save_route(yard: Yard, route: Route, path: Path) -> None:
    pen, legs = _Pen(yard), trace(route)
    pen.layer(f"{MARKUP_LAYER}_ROUTE", BLUE)
    for leg in legs:
        pen.line((point for point, _ in leg), width=0.8)
    pen.layer(f"{MARKUP_LAYER}_STOPS", MAGENTA)
    turns = [(leg[-1][0], f"reverse {n}") for n, leg in enumerate(legs[:-1], 1)]
    for at, word in [(legs[0][0][0], "start"), *turns, (legs[-1][-1][0], f"finish, {route.distance:.1f} m")]:
        pen.ring(at, RING / 2)
        pen.text(at, word, RING * 1j)
    pen.zoom()
    save(pen.document, path)


def save_markup(yard: Yard, findings: Iterable[Finding], document: Document | None, path: Path) -> None:
    """Adds to `document`, the drawing; without one, the rings and notes stand alone."""
    pen = _Pen(yard, document)
    space = pen.document.modelspace()
    for earlier in [e for e in space if vars(e.dxf).get("layer", "").upper().startswith(MARKUP_LAYER)]:
        space.delete_entity(earlier)
    corner = complex(min(v.x for v in yard.vertices), min(v.y for v in yard.vertices)) - 5 * RING * 1j
    for finding in findings:
        pen.layer(
            f"{MARKUP_LAYER}_{finding.severity.upper()}",
            {"error": RED, "warning": ORANGE, "info": CYAN}[finding.severity],
        )
        lines = textwrap.wrap(f"{finding.code} {finding.name}: {finding.message}", NOTE_WIDTH)
        lines += textwrap.wrap(f"help: {finding.remedy}", NOTE_WIDTH) * (finding.severity != "info")
        if finding.x is None:  # listed below the plan
            at, corner = corner, corner - (len(lines) + 1) * 1.6j * TEXT_HEIGHT
        else:
            pen.ring(at := complex(finding.x, finding.y or 0) * yard.metres_per_unit, RING)
        for row, line in enumerate(lines):
            pen.text(at, line, RING + 0.5 + (RING - row * 1.6 * TEXT_HEIGHT) * 1j, centred=False)
    save(pen.document, path)

"""Makes one repair on one entity, keeping its handle and its other properties."""

import math
from collections.abc import Callable
from typing import Any

from ezdxf.math import Vec3

from ..drawing import Stroke
from ..drawing.curves import CURVES, stroke_of
from ..findings import Repair
from ..geometry import Line, cross, dot, unit

ARC_STEP = 0.05  # degrees, in finding a point on an arc


def make(repair: Repair, entity: Any, slack: float) -> bool:
    """Returns whether it could be made. `slack` is how far, in drawing units, a point may be from the entity."""
    if entity.dxftype() not in CURVES:  # a block stays as it is
        return False
    if repair.action == "drop":
        entity.get_layout().delete_entity(entity)
        return True
    stroke = stroke_of(entity, 2**31)
    if stroke is None or stroke.closed or not repair.end or not repair.to:
        return False
    end, to = complex(*repair.end), complex(*repair.to)
    at_start = abs(stroke.points[0] - end) < abs(stroke.points[-1] - end)
    if abs(stroke.points[0 if at_start else -1] - end) > slack:
        return False  # the end is not this entity's own: it may be a rail, with the centreline made from it
    points, bulges = stroke.points, stroke.bulges or [0.0] * (len(stroke.points) - 1)
    if at_start:
        points, bulges = points[::-1], [-bulge for bulge in reversed(bulges)]
    editor = _Editor(entity, at_start, (stroke.heights or [0.0])[0 if at_start else -1])
    if repair.action == "move":
        return dot(points[-1] - points[-2], to - points[-2]) > 0 and editor.move(to)
    return _redraw(editor, points, bulges, complex(*(repair.keep or repair.end)), to, slack)


def _redraw(
    editor: "_Editor", points: list[complex], bulges: list[float], keep: complex, to: complex, slack: float
) -> bool:
    trimming, end = keep == to, points[-1]
    options = []
    for i in range(len(bulges)):
        piece = Line(Stroke(points[i : i + 2], [bulges[i]]).stepped(ARC_STEP))
        distance, along = piece.project(keep)
        options.append((distance, i, along / (piece.length or 1), piece))
    distance, i, share, piece = min(options, key=lambda option: option[:2])
    if i == 0 and (distance > slack or share * piece.length < slack / 10):  # all of it would go
        if trimming:
            editor.entity.get_layout().delete_entity(editor.entity)
            return True
        keep, share = piece.at(piece.length / 10), 0.1
    if abs(keep - end) <= slack / 10:
        keep = end
    elif not editor.cut(len(bulges) - 1 - i, keep, math.tan(math.atan(bulges[i]) * share)):
        return False
    in_line = not bulges[i] and abs(cross(unit(keep - points[i]), to - keep)) <= slack / 20
    return trimming or (in_line and editor.move(to)) or editor.extend(keep, to)


class _Editor:
    """One end of an entity. Points are in plan, and bulges are as seen going towards that end."""

    def __init__(self, entity: Any, at_start: bool, height: float) -> None:
        self.entity, self._kind, self._at_start, self._height = entity, entity.dxftype(), at_start, height
        self._index = 0 if at_start else -1
        self._in_space = self._kind == "LINE" or (self._kind == "POLYLINE" and entity.is_3d_polyline)
        fitted = self._kind == "POLYLINE" and entity.dxf.flags & 6  # its vertices follow from a frame
        self._polyline = self._kind in ("LWPOLYLINE", "POLYLINE") and not fitted

    def _own(self, point: complex) -> Vec3:
        world = Vec3(point.real, point.imag, self._height)
        return world if self._in_space else self.entity.ocs().from_wcs(world)

    def move(self, to: complex) -> bool:
        entity, own = self.entity, self._own(to)
        if self._kind == "LINE":
            entity.dxf.set("start" if self._at_start else "end", own)
        elif not self._polyline:
            return False
        elif self._kind == "LWPOLYLINE":
            index = self._index % len(entity)
            entity[index] = (own.x, own.y, *entity[index][2:])
        else:
            vertex = entity.vertices[self._index].dxf
            vertex.location = Vec3(own.x, own.y, vertex.location.z)
        return True

    def cut(self, segments: int, at: complex, bulge: float) -> bool:
        """Takes whole segments off, and ends the next one early with a new bulge."""
        entity = self.entity
        if self._kind == "ARC":
            degrees = (self._own(at) - entity.dxf.center).angle_deg
            entity.dxf.set("start_angle" if self._at_start else "end_angle", degrees)
            return True
        if not self._polyline:
            return self.move(at)
        for _ in range(segments):
            if self._kind == "LWPOLYLINE":
                del entity[self._index % len(entity)]
            else:
                entity.doc.entitydb.delete_entity(entity.vertices.pop(self._index))
        if bulge:
            self._set_bulge(0 if self._at_start else -2, lambda old: math.copysign(bulge, old))
        return self.move(at)

    def extend(self, start: complex, to: complex) -> bool:
        entity, own = self.entity, self._own(to)
        if not self._polyline:
            ends = [Vec3(point.real, point.imag, self._height) for point in (start, to)]
            entity.get_layout().add_line(*ends, dxfattribs=entity.graphic_properties())
            return True
        if not self._at_start:
            self._set_bulge(-1, lambda old: 0.0)
        if self._kind == "LWPOLYLINE":
            row = (own.x, own.y, *entity[self._index % len(entity)][2:4], 0.0)
            entity.insert(0, row) if self._at_start else entity.append(row)
        else:
            place = Vec3(own.x, own.y, entity.vertices[self._index].dxf.location.z)
            entity.insert_vertices(0 if self._at_start else len(entity.vertices), [place])
        return True

    def _set_bulge(self, index: int, change: Callable[[float], float]) -> None:
        entity = self.entity
        if self._kind == "LWPOLYLINE":
            index %= len(entity)
            entity[index] = (*entity[index][:4], change(entity[index][4]))
        elif not self._in_space:
            entity.vertices[index].dxf.bulge = change(entity.vertices[index].dxf.bulge)

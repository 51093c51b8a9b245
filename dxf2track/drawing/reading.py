"""Lays a drawing's blocks out in plan: transformations, clipping, inherited properties and hidden layers."""

from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path
from typing import Any

import shapely
from ezdxf.math import Matrix44, Vec3

from ..profile import Profile
from .blocks import BY_BLOCK, BY_LAYER, Contents, Library, Look, Reference
from .curves import SKEWED_ARC_STEP, BadEntity, check_points, transformed
from .model import MARKUP_LAYER, Drawing, Label, Stroke, Style, Symbol
from .texts import decoded, first_garbled
from .unread import report_unread

_HEADER_UNITS = {
    1: ("in", 0.0254),
    2: ("ft", 0.3048),
    4: ("mm", 0.001),
    5: ("cm", 0.01),
    6: ("m", 1.0),
    7: ("km", 1000.0),
    10: ("yd", 0.9144),
    14: ("dm", 0.1),
    21: ("US survey ft", 1200 / 3937),
}


@dataclass(frozen=True)
class _Place:
    """Where a block's contents go. The model space has no matrix."""

    matrix: Matrix44 | None = None
    style: Style = Style("0")  # noqa: RUF009 - immutable
    handle: str = ""
    symbol: int | None = None
    clips: tuple[tuple[Any, bool], ...] = ()


def read_drawing(path: Path, profile: Profile) -> Drawing:
    drawing = Drawing()
    library = Library(path, profile, drawing.report)
    layout = _Layout(drawing, profile)
    layout.place(library.model, _Place())
    report_unread(layout.unread, drawing.report)
    # For R12 and for a file without a header, ezdxf makes a header of its own that says metres.
    if library.document.dxfversion > "AC1009" or library.document.header.get("$INSUNITS") != 6:
        drawing.unit = _HEADER_UNITS.get(library.document.header.get("$INSUNITS", 0))
    texts = [*layout.layer_names.values(), *(label.text for label in drawing.labels)]
    if not profile.drawing.encoding and (garbled := first_garbled(texts)):
        drawing.report.add("encoding", f"{garbled[:40]!r} looks like text in another code page than the declared one")
    _read_geodata(library.document, drawing)
    return drawing


class _Layout:
    def __init__(self, drawing: Drawing, profile: Profile) -> None:
        self._drawing, self._profile = drawing, profile
        self._styles: dict[tuple[int, Look, Style], tuple[Style, bool, bool]] = {}
        self.layer_names: dict[str, str] = {}
        self.unread: dict[tuple[str, str], list[str]] = {}

    def place(self, contents: Contents, place: _Place) -> None:
        for stroke, look in contents.strokes:
            style, frozen, off = self._resolve(look, contents, place)
            if frozen or off:
                self._drawing.hidden[style.layer] += 1
            elif place.matrix is None:
                stroke.style = style
                (self._drawing.fills if stroke.filled else self._drawing.strokes).append(stroke)
            else:
                self._place_stroke(transformed(stroke, place.matrix), style, place)
        for label in contents.labels:
            self._place_label(label, contents, place, place.matrix)
        for reference in contents.references:
            style, frozen, _ = self._resolve(reference.look, contents, place)
            if frozen:  # freezing hides a whole reference; switching off hides only what is on that layer
                self._drawing.hidden[style.layer] += 1
            elif self._profile.block_role(reference.name) != "ignore":
                self._place_reference(reference, contents, style, place)
        for (kind, layer), handles in contents.unread.items():
            style, frozen, off = self._resolve(Look(layer, "BYLAYER", BY_LAYER, 0), contents, place)
            if not (frozen or off):
                self.unread.setdefault((kind, style.layer), []).extend(handles)

    def _resolve(self, look: Look, contents: Contents, place: _Place) -> tuple[Style, bool, bool]:
        """The style that shows, and whether its layer is frozen or off."""
        key = (id(contents.layers), look, place.style)
        if key not in self._styles:
            name = place.style.layer if look.layer == "0" else look.layer
            layer = contents.layers.get(name.casefold())
            name = self.layer_names.setdefault(name.casefold(), decoded(layer.dxf.name) if layer else name)
            linetype = look.linetype.upper()
            if linetype == "BYLAYER":
                linetype = layer.dxf.linetype.upper() if layer else "CONTINUOUS"
            colour = (abs(layer.dxf.color) if layer else 7) if look.colour == BY_LAYER else look.colour
            style = Style(
                name,
                place.style.linetype if linetype == "BYBLOCK" else decoded(linetype),
                place.style.colour if colour == BY_BLOCK else colour,
                round(look.width, 6),
            )
            frozen = name.upper().startswith(MARKUP_LAYER)  # this tool's own notes are no part of the plan
            off = False
            if layer is not None and not self._profile.names_as_track(name):
                frozen, off = frozen or layer.is_frozen(), layer.is_off() or name.upper() == "DEFPOINTS"
            self._styles[key] = style, frozen, off
        return self._styles[key]

    def _place_reference(self, reference: Reference, holder: Contents, style: Style, outer: _Place) -> None:
        rows, columns, row_step, column_step = reference.grid
        handle = outer.handle or reference.handle
        for row, column in product(range(rows), range(columns)):
            frame = outer.matrix or Matrix44()
            if row or column:
                frame = Matrix44.translate(*(row_step * row + column_step * column)) @ frame
            matrix = reference.matrix @ frame
            at, axis = _flat(matrix.transform(reference.base)), _flat(matrix.ux)
            if not self._sound([at, axis, _flat(matrix.uy)], handle, style):
                return
            clips = outer.clips
            if reference.clip:
                corners = [(v.x, v.y) for v in matrix.transform_vertices(reference.clip[0])]
                clips += ((shapely.make_valid(shapely.Polygon(corners)), reference.clip[1]),)
            place = _Place(matrix, style, handle, len(self._drawing.symbols), clips)
            mirrored = (_flat(matrix.uy) * axis.conjugate()).imag < 0
            direction = axis / abs(axis) if axis else 1
            self._drawing.symbols.append(
                Symbol(reference.name, at, direction, style.layer, handle, mirrored, outer.symbol)
            )
            for label in reference.attributes:
                self._place_label(label, holder, place, frame if outer.matrix or row or column else None)
            self.place(reference.block, place)

    def _place_stroke(self, stroke: Stroke, style: Style, place: _Place) -> None:
        if not self._sound(stroke.points, place.handle, style):
            return
        for piece in _clipped(stroke, place.clips) if place.clips else (stroke,):
            piece.style, piece.handle, piece.symbol = style, place.handle, place.symbol
            for holder in (self._drawing, self._drawing.symbols[place.symbol or 0]):
                (holder.fills if piece.filled else holder.strokes).append(piece)

    def _place_label(self, label: Label, contents: Contents, place: _Place, matrix: Matrix44 | None) -> None:
        style, frozen, off = self._resolve(Look(label.layer, "BYLAYER", BY_LAYER, 0), contents, place)
        if (frozen or off) and label.tag is None:
            self._drawing.hidden[style.layer] += 1
            return
        if place.symbol is not None:
            label = replace(label, handle=place.handle, symbol=place.symbol, hidden=label.hidden or frozen or off)
        label.layer = style.layer
        if matrix is not None:
            along = _flat(matrix.transform_direction((label.direction.real, label.direction.imag)))
            label.at = _flat(matrix.transform((label.at.real, label.at.imag)))
            label.height, label.direction = label.height * abs(along), along / abs(along) if along else 1
        if label.tag is not None and place.symbol is not None:
            self._drawing.symbols[place.symbol].attributes.append(label)
        elif all(shapely.intersects_xy(area, label.at.real, label.at.imag) != out for area, out in place.clips):
            self._drawing.labels.append(label)

    def _sound(self, points: list[complex], handle: str, style: Style) -> bool:
        try:
            check_points(points)
        except (BadEntity, OverflowError):
            if not any(handle in finding.handles for finding in self._drawing.report.findings[-1:]):
                message = f"INSERT {handle} was left out: it is scaled to an absurd size"
                self._drawing.report.add("bad-entity", message, layer=style.layer, handles=[handle])
            return False
        return True


def _flat(vector: Vec3) -> complex:
    return complex(vector.x, vector.y)


def _clipped(stroke: Stroke, clips: tuple[tuple[Any, bool], ...]) -> list[Stroke]:
    line = whole = shapely.LineString([(p.real, p.imag) for p in stroke.stepped(SKEWED_ARC_STEP)])
    for area, inverted in clips:
        line = line.difference(area) if inverted else line.intersection(area)
    if line.length >= whole.length:
        return [stroke]
    if stroke.filled:  # what is left of an outline is no line
        return []
    parts = [part for part in shapely.get_parts(line) if part.length]
    return [Stroke([complex(x, y) for x, y in part.coords]) for part in parts]


def _read_geodata(document: Any, drawing: Drawing) -> None:
    try:
        geodata = document.modelspace().get_geodata()
        if geodata is None:
            return
        matrix, code = geodata.get_crs_transformation(no_checks=geodata.dxf.coordinate_type == 2)
    except Exception:  # geodata without a usable system leaves the plan in local metres, and export says so
        return
    drawing.crs = f"EPSG:{code}"
    drawing.to_crs = (matrix.ux.x, matrix.uy.x, matrix.ux.y, matrix.uy.y, matrix.origin.x, matrix.origin.y)

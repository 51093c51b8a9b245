"""The contents of each block and file, converted once in the block's own coordinates."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ezdxf import dynblkhelper, xclip
from ezdxf.document import Drawing as Document
from ezdxf.math import Matrix44, Vec3
from ezdxf.proxygraphic import ProxyGraphic

from ..errors import InputError
from ..findings import Report
from ..profile import Profile
from .curves import CURVES, BadEntity, TooManyPoints, check_points, stroke_of
from .fills import FILLS, fills_of, is_tapered
from .model import Label, Stroke
from .opening import open_document
from .texts import decoded, label_of
from .xrefs import find_xref

POINTS_PER_ENTITY = 10  # a long polyline counts towards the entity limit as the lines that it replaces
BY_BLOCK, BY_LAYER = 0, 256  # colours

# These annotate; they never hold track.
_NOT_GEOMETRY = {
    *("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "LEADER", "MULTILEADER", "MLEADER", "TOLERANCE"),
    *("POINT", "3DFACE", "WIPEOUT", "SHAPE", "RAY", "XLINE"),
    *("VIEWPORT", "ACAD_TABLE", "LIGHT", "SEQEND", "VERTEX", "ATTRIB"),
}
_PICTURES = re.compile("POINTCLOUD|IMAGE|UNDERLAY|OLE2FRAME|MESH")  # their proxy graphics are mere frames


class Look(NamedTuple):
    """An entity's properties as written, before BYLAYER and BYBLOCK are resolved."""

    layer: str
    linetype: str
    colour: int
    width: float


@dataclass
class Reference:
    block: "Contents"
    name: str
    look: Look
    handle: str
    matrix: Matrix44
    base: Vec3
    grid: tuple[int, int, Vec3, Vec3]  # rows, columns, and the step of each
    attributes: list[Label]
    clip: tuple[list[Vec3], bool] | None  # the boundary in the block, and whether it is inverted


@dataclass
class Contents:
    layers: dict[str, Any]
    base: Vec3 = field(default_factory=Vec3)
    strokes: list[tuple[Stroke, Look]] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)
    unread: dict[tuple[str, str], list[str]] = field(default_factory=lambda: defaultdict(list))
    size: int = 0  # entities once it is expanded
    depth: int = 0


class Library:
    """Reads a drawing, and all the blocks and external files that it uses."""

    def __init__(self, path: Path, profile: Profile, report: Report) -> None:
        self._profile, self._limits, self._report = profile, profile.limits, report
        self._folders = [path.parent, *map(Path, profile.drawing.xref_folder)]
        self._done: dict[tuple[Path, str], Contents] = {}
        self._open: list[tuple[Path, str]] = []
        self._path = path
        self.document = open_document(path, profile, report)
        self.model = self._file(path.resolve(), self.document)

    def _file(self, path: Path, document: Document) -> Contents:
        try:
            layers = {decoded(layer.dxf.name).casefold(): layer for layer in document.layers}
            model = document.modelspace()
            base = Vec3(document.header.get("$INSBASE", (0, 0, 0)))
        except Exception as error:
            raise InputError(f"{path.name} is damaged: its model space cannot be read ({error})") from None
        return self._contents((path, ""), model, Contents(layers, base))

    def _contents(self, key: tuple[Path, str], entities: Iterable[Any], contents: Contents) -> Contents:
        self._open.append(key)
        self._within("nesting", len(self._open) - 1, "levels of blocks in blocks")
        try:
            self._add_all(entities, contents, None)
        finally:
            self._open.pop()
        self._done[key] = contents
        return contents

    def _add_all(self, entities: Iterable[Any], contents: Contents, proxy: str | None) -> None:
        for entity in entities:
            handle = proxy or entity.dxf.handle or ""
            try:
                self._add(entity, contents, handle, proxy is not None)
            except InputError:
                raise
            except TooManyPoints:
                self._within("curve_points", float("inf"), f"points in one curve ({entity.dxftype()} {handle})")
            except Exception as error:  # ezdxf's geometry raises all kinds on senseless values
                cause = error if isinstance(error, BadEntity) else f"its values make no sense ({error})"
                self._report.add(
                    "bad-entity",
                    f"{entity.dxftype()} {handle} was left out: {cause}",
                    layer=_layer(entity),
                    handles=[handle],
                )
            if contents.size > self._limits.entities:
                self._within("entities", contents.size, f"entities once blocks are expanded (at {handle})")

    def _add(self, entity: Any, contents: Contents, handle: str, in_proxy: bool) -> None:
        kind = entity.dxftype()
        if kind in _NOT_GEOMETRY or vars(entity.dxf).get("invisible"):
            return
        contents.size += 1
        if kind in FILLS or is_tapered(entity):
            for fill in fills_of(entity, self._limits.curve_points):
                fill.handle = handle
                contents.strokes.append((fill, _look(entity)))
                contents.size += len(fill.points) // POINTS_PER_ENTITY
        elif kind in CURVES:
            if stroke := stroke_of(entity, self._limits.curve_points):
                stroke.handle = handle
                contents.strokes.append((stroke, _look(entity)))
                contents.size += len(stroke.points) // POINTS_PER_ENTITY
        elif kind in ("TEXT", "MTEXT", "ATTDEF"):
            if (kind != "ATTDEF" or entity.is_const) and (label := label_of(entity)):
                label.layer, label.handle = _layer(entity), handle
                contents.labels.append(label)
        elif kind == "INSERT":
            self._add_reference(entity, contents, handle)
        elif not in_proxy:
            before = len(contents.strokes)
            if not _PICTURES.search(kind):
                self._add_all(_drawn_parts(entity), contents, handle)
            if len(contents.strokes) == before:
                contents.unread[kind, _layer(entity)].append(handle)

    def _add_reference(self, insert: Any, contents: Contents, handle: str) -> None:
        layout = insert.block()
        if layout is None:
            raise BadEntity(f"its block {insert.dxf.name!r} is not defined")
        path = self._open[-1][0]
        if layout.block_record.is_xref:
            block = self._xref(layout, insert, path)
        elif (key := (path, layout.name.casefold())) in self._open or layout.is_modelspace:
            raise BadEntity(f"block {layout.name!r} holds itself")
        else:
            block = self._done.get(key) or self._contents(key, layout, Contents(contents.layers))
        if block is None:
            return
        dxf, ocs = insert.dxf, insert.ocs()
        matrix = Matrix44.translate(*-block.base) @ insert.matrix44()
        check_points([complex(value) for value in matrix])
        rows = max(1, dxf.row_count) if dxf.row_spacing else 1
        columns = max(1, dxf.column_count) if dxf.column_spacing else 1
        along = Vec3.from_deg_angle(dxf.rotation)
        grid = (
            rows,
            columns,
            ocs.to_wcs(along.orthogonal() * dxf.row_spacing),
            ocs.to_wcs(along * dxf.column_spacing),
        )
        attributes = []
        for attribute in insert.attribs:
            if label := label_of(attribute):
                label.layer = _layer(attribute)
                attributes.append(label)
        base = block.base + layout.base_point
        contents.references.append(
            Reference(block, _name(insert), _look(insert), handle, matrix, base, grid, attributes, _clip(insert))
        )
        contents.size += rows * columns * (block.size + len(attributes) + 1)
        contents.depth = max(contents.depth, block.depth + 1)
        self._within("nesting", contents.depth, f"levels of blocks in blocks (at {handle})")

    def _xref(self, layout: Any, insert: Any, holder: Path) -> Contents | None:
        written = decoded(layout.block.dxf.get("xref_path") or layout.name)
        path = find_xref(written, holder.parent, self._folders)
        if path is None:
            cause = "is missing: it is not in the drawing's folder or below"
        elif (path, "") in self._open:
            cause = "refers back to a drawing that holds it, and was read only once"
        elif (path, "") in self._done:
            return self._done[path, ""]
        else:
            try:
                document = open_document(path, self._profile, self._report)
            except InputError as error:
                cause = f"cannot be read: {error}"
            else:
                return self._file(path, document)
        message = f"the external reference (XREF) {written} {cause}"
        self._report.add("missing-xref", message, layer=_layer(insert), handles=[insert.dxf.handle])
        return None

    def _within(self, limit: str, count: float, what: str) -> None:
        if count > (most := getattr(self._limits, limit)):
            raise InputError(
                f"{self._path} has more than {most:,} {what}; to read it, raise {limit} under [limits] in a profile"
            )


def _layer(entity: Any) -> str:
    # Objects that ezdxf does not know have no `dxf.layer`.
    known = (
        entity.graphic_properties()
        if hasattr(entity, "graphic_properties") and not vars(entity.dxf).get("layer")
        else vars(entity.dxf)
    )
    return decoded(known.get("layer") or "0")


def _look(entity: Any) -> Look:
    written = vars(entity.dxf)  # far quicker than ezdxf's attribute access, on the path of every entity
    width = written.get("const_width") or written.get("default_start_width")
    return Look(
        decoded(written.get("layer") or "0"),
        written.get("linetype") or "BYLAYER",
        written.get("color", BY_LAYER),
        width or max(0, written.get("lineweight", 0)) / 100,
    )


def _name(insert: Any) -> str:
    if insert.dxf.name.startswith("*") and (record := dynblkhelper.get_dynamic_block_definition(insert)):
        return decoded(record.name)
    return decoded(insert.dxf.name)


def _clip(insert: Any) -> tuple[list[Vec3], bool] | None:
    if not insert.has_extension_dict:
        return None
    clip = xclip.XClip(insert)
    if not (clip.has_clipping_path and clip.is_clipping_enabled):
        return None
    path = clip.get_block_clipping_path()
    corners = Vec3.list(path.inner_polygon() if path.is_inverted_clip else path.vertices)
    if len(corners) == 2:
        first, last = corners
        corners = [first, Vec3(last.x, first.y), last, Vec3(first.x, last.y)]
    return (corners, path.is_inverted_clip) if len(corners) > 2 else None


def _drawn_parts(entity: Any) -> list[Any]:
    """The plain entities that show an MLINE, or the picture that a proxy object carries of itself."""
    try:
        if entity.dxftype() == "MLINE":
            return list(entity.virtual_entities())
        if graphic := getattr(entity, "proxy_graphic", None):
            parts = list(ProxyGraphic(graphic, entity.doc).virtual_entities())
            for part in parts:
                part.dxf.layer = _layer(entity)
            return parts
    except Exception:  # then it is reported as unread
        return []
    return []

"""A DWG file becomes an ezdxf document, so that one reader serves both formats."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

import ezdxf
from ezdxf.document import Drawing as Document

from ..errors import InputError
from ..findings import Report

FIRST_VERSION = "AC1015"  # R2000
SAVE_AS_DXF = 'in AutoCAD or AutoCAD LT, use SAVEAS and choose the file type "AutoCAD DXF"'
IN_BLOCK, IN_MODEL = 0, 2  # ezdwg's placements

_TEXT = ("text", "insert", "align_point", "height", "rotation", "width", "halign", "valign", "extrusion")
_MTEXT = ("insert", "char_height", "attachment_point", "text_direction", "extrusion")
_INSERT = ("insert", "xscale", "yscale", "zscale", "rotation", "extrusion")
_PLAIN = {
    "LINE": ("start", "end"),
    "CIRCLE": ("center", "radius", "extrusion"),
    "ARC": ("center", "radius", "start_angle", "end_angle", "extrusion"),
    "TEXT": _TEXT,
    "ATTDEF": (*_TEXT, "tag"),
}
# What the DXF reader reports, or finds geometry in, and ezdwg does not give.
_UNREAD = re.compile(r"(3DSOLID|REGION|BODY|MESH|MLINE|IMAGE|UNDERLAY|PROXY_ENTITY|POINTCLOUD(EX)?|OLE2FRAME)$|^AECC")


def read_dwg(path: Path, version: str, report: Report) -> Document:
    if not version.startswith("AC10") or version < FIRST_VERSION:
        raise InputError(f"{path} is a DWG older than R2000, which cannot be read; {SAVE_AS_DXF}")
    try:
        import ezdwg
    except ImportError:
        raise InputError(f'{path} is a DWG: install the "dwg" extra (pip install ".[dwg]"), or {SAVE_AS_DXF}') from None
    try:
        return _Copy(ezdwg, path, report).document
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in ezdwg's Rust core is no Exception
        raise InputError(f"{path} is a DWG that cannot be read ({str(error)[:200]}); {SAVE_AS_DXF}") from None
    finally:
        ezdwg.clear_decode_caches()  # they are keyed by path, and the file may be saved again


class _Copy:
    def __init__(self, ezdwg: Any, path: Path, report: Report) -> None:
        source = ezdwg.read(str(path))
        self.document = ezdxf.new("R2018", units=source.insunits or 0)
        self._layers = {row["handle"]: name for name, row in source.layers().items()}
        self._copy_layers(source.layers())
        self._names = dict(ezdwg.raw.decode_block_header_names(str(path)))
        self._bases = {row["handle"]: row["base_point"] for row in ezdwg.raw.decode_write_blocks(str(path))}
        self._fitted = {
            row["handle"]: row for row in ezdwg.raw.decode_write_splines(str(path)) if not row["control_points"]
        }
        self._inserts: dict[int, Any] = {}
        # Handles are kept, since findings give them to the drafter; new ones must not collide with them.
        headers = ezdwg.raw.list_object_headers_with_type(str(path))
        spare = max(row[0] for row in headers) + 1
        self.document.entitydb.handles.reset(f"{spare + 1000:X}")
        entities = sorted(source.entities().query(), key=lambda entity: (entity.dxftype == "ATTRIB", entity.handle))
        for entity in entities:
            mode, owner = source.entity_placement(entity.handle) or (None, None)
            owner = owner or entity.dxf.get("owner_handle")
            if entity.dxftype == "ATTRIB":
                self._attribute(entity, owner)
            elif mode == IN_MODEL or self._names.get(owner, "").casefold() == "*model_space":
                self._entity(entity, self.document.modelspace())
            elif mode == IN_BLOCK and not self._names.get(owner, "*paper").casefold().startswith("*paper"):
                self._entity(entity, self._block(self._names[owner], owner))
        self._report(report, Counter(row[4] for row in headers))

    def _report(self, report: Report, types: Counter[str]) -> None:
        unread = [f"{count} {kind}" for kind, count in sorted(types.items()) if _UNREAD.search(kind)]
        if unread:
            report.add("unread-object", f"not read from the DWG: {', '.join(unread)}", remedy=SAVE_AS_DXF)
        lost = {
            "its blocks are clipped (XCLIP), and were read whole": "SPATIAL_FILTER" in types,
            "its dynamic blocks keep their *U names": any(name.startswith("*U") for name in self._names.values()),
            "each SPLINE through fit points is worked out anew, and may bend a little otherwise": bool(self._fitted),
            "its geographic location is not read": "GEODATA" in types,
        }
        if any(lost.values()):
            differences = "; ".join(text for text, applies in lost.items() if applies)
            report.add("unread-object", f"the DWG reads otherwise than a DXF: {differences}", remedy=SAVE_AS_DXF)

    def _copy_layers(self, rows: dict[str, dict[str, Any]]) -> None:
        for name, row in rows.items():
            layers = self.document.layers
            layer = layers.get(name) if name in layers else layers.new(_legal(name))
            layer.dxf.linetype = _legal(row.get("linetype") or "Continuous")
            layer.dxf.color = abs(row.get("color_index") or 7) % 256 or 7
            if row.get("frozen"):
                layer.freeze()
            if row.get("off"):
                layer.off()

    def _block(self, name: str, handle: int | None = None) -> Any:
        blocks = self.document.blocks
        block = blocks.get(_legal(name)) if _legal(name) in blocks else blocks.new(_legal(name))
        if handle in self._bases and block.block:
            block.block.dxf.base_point = self._bases[handle]
        return block

    def _common(self, entity: Any, keys: tuple[str, ...] = ()) -> dict[str, Any]:
        dxf = entity.dxf
        colour = dxf.get("color_index")
        values = {key: dxf[key] for key in (*keys, "lineweight") if dxf.get(key) is not None}
        return values | {
            "layer": _legal(self._layers.get(dxf.get("layer_handle"), "0")),
            "linetype": _legal(dxf.get("linetype") or "BYLAYER"),
            "color": colour if colour is not None and 0 <= colour <= 256 else 256,
            "invisible": int(bool(dxf.get("invisible"))),
        }

    def _entity(self, entity: Any, layout: Any) -> None:
        kind, dxf = entity.dxftype, entity.dxf
        if kind in _PLAIN:
            copy = layout.new_entity(kind, self._common(entity, _PLAIN[kind]))
            if kind == "ATTDEF":
                copy.dxf.flags = dxf.get("attribute_flags", 0)
        elif kind in ("INSERT", "MINSERT"):
            keys = (*_INSERT, "column_count", "row_count", "column_spacing", "row_spacing")
            name = self._block(dxf.get("name") or "unnamed").name
            copy = self._inserts[entity.handle] = layout.add_blockref(name, (0, 0))
            copy.update_dxf_attribs(self._common(entity, keys))
        elif kind == "MTEXT":
            copy = layout.add_mtext(dxf.get("raw_text") or dxf["text"], self._common(entity, _MTEXT))
        elif (copy := self._curve(entity, layout)) is None:
            return
        self.document.entitydb.reset_handle(copy, f"{entity.handle:X}")

    def _curve(self, entity: Any, layout: Any) -> Any:
        kind, dxf = entity.dxftype, entity.dxf
        closed = bool(dxf.get("closed"))
        if kind in ("LWPOLYLINE", "POLYLINE_2D"):
            bulges = dxf.get("bulges") or [0.0] * len(dxf["points"])
            points = [(point[0], point[1], bulge) for point, bulge in zip(dxf["points"], bulges)]
            values = self._common(entity, ("extrusion", "const_width"))
            elevation = dxf.get("elevation") or 0.0
            values["elevation"] = elevation[2] if isinstance(elevation, tuple) else elevation
            return layout.add_lwpolyline(points, "xyb", close=closed, dxfattribs=values)
        if kind == "POLYLINE_3D":
            return layout.add_polyline3d(dxf["points"], close=closed, dxfattribs=self._common(entity))
        if kind == "ELLIPSE":
            values = self._common(entity, ("center", "major_axis", "extrusion"))
            values.update(ratio=dxf["axis_ratio"], start_param=dxf["start_angle"], end_param=dxf["end_angle"])
            return layout.new_entity(kind, values)
        if kind == "SPLINE":
            spline = layout.add_spline(dxf.get("fit_points") or None, dxf["degree"], self._common(entity))
            spline.control_points = dxf.get("control_points") or []
            spline.knots, spline.weights = dxf.get("knots") or [], dxf.get("weights") or []
            for key in ("start_tangent", "end_tangent"):
                if any(tangent := self._fitted.get(entity.handle, {}).get(key) or ()):
                    spline.dxf.set(key, tangent)
            return spline
        return None

    def _attribute(self, entity: Any, owner: int | None) -> None:
        if owner in self._inserts:
            values = self._common(entity, _TEXT) | {"flags": entity.dxf.get("attribute_flags", 0)}
            attribute = self._inserts[owner].add_attrib(entity.dxf.get("tag") or "", "")
            attribute.update_dxf_attribs(values)


def _legal(name: str) -> str:
    """A name that ezdxf accepts in its tables."""
    return name[:1] + "".join("_" if letter in '<>/\\":;?*|=`' else letter for letter in name[1:])

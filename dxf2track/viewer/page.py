"""The page as one file, and the data that it draws."""

import base64
import hashlib
import json
from collections.abc import Iterable, Sequence
from importlib.resources import files
from typing import TYPE_CHECKING, Any

from ..export.scene import lie_of
from ..findings import Finding
from ..models.graph import forbidden_turns
from ..yard import KINDS, Yard
from ..yard.lookup import Lookup

if TYPE_CHECKING:
    from ..drawing import Drawing

MAX_BACKGROUND = 400_000  # points of the original: more would make the page heavy and panning slow
BACKGROUND_STEP = 6.0  # degrees of an arc: enough for a faint line
_SCRIPTS = ("plan.js", "paint.js", "panel.js", "routing.js", "signals.js", "main.js")


def origin_of(yard: Yard) -> complex:
    """The page works near zero: survey coordinates would make its data twice as long."""
    return complex(round(yard.vertices[0].x), round(yard.vertices[0].y))


def flat(points: Iterable[complex], origin: complex) -> list[float]:
    return [
        round(value * 100) / 100 for point in points for value in (point.real - origin.real, point.imag - origin.imag)
    ]


def page_data(yard: Yard, findings: Sequence[Finding], drawing: "Drawing | None") -> dict[str, Any]:
    origin, lookup = origin_of(yard), Lookup(yard)

    def at(x: float, y: float) -> list[float]:
        return flat([complex(x, y)], origin)

    return {
        "source": yard.source,
        "origin": [origin.real, origin.imag],
        "unit": yard.metres_per_unit,
        "lie": lie_of(yard),
        "schematic": yard.schematic,
        "trueShape": yard.schematic or yard.model,
        "assumptions": [[each.topic, f"{each.value} ({each.reason})"] for each in yard.assumptions],
        "edges": [
            {
                "id": e.id,
                "name": e.name,
                "whole": lookup.whole_tracks[e.id].name if e.id in lookup.whole_tracks else e.id,
                "switch": e.switch,
                "length": e.length,
                "usable": e.usable_length,
                "source": e.length_source,
                "layer": e.layer,
                "handles": e.handles,
                "points": flat((complex(*point) for point in e.geometry), origin),
            }
            for e in yard.graph_edges
        ],
        "switches": [
            {
                "id": s.id,
                "name": s.name,
                "kind": KINDS[s.kind].word,
                "at": at(s.x, s.y),
                "block": s.block,
                "handles": s.handles,
                "passages": [[p.id, p.position] for p in s.passages],
            }
            for s in yard.switches
        ],
        "forbidden": forbidden_turns(yard),
        "signals": [
            {"id": name, "name": s.name, "track": s.track, "position": s.position, "towards": s.direction}
            for s, name in lookup.signal_ids.items()
        ],
        "stops": [[stop.track, stop.end] for stop in yard.buffer_stops],
        "findings": [
            {name: getattr(f, name) for name in ("code", "name", "severity", "message", "remedy", "layer", "handles")}
            | {"at": None if f.x is None else at(f.x * yard.metres_per_unit, (f.y or 0) * yard.metres_per_unit)}
            for f in findings
        ],
        "background": _background(drawing, yard, origin) if drawing else [],
    }


def _background(drawing: "Drawing", yard: Yard, origin: complex) -> list[list[float]]:
    """The original's lines; where there are too many, the longest."""
    lines, left = [], MAX_BACKGROUND
    for stroke in sorted(drawing.strokes, key=lambda s: -abs(s.points[len(s.points) // 2] - s.points[0])):
        points = stroke.stepped(BACKGROUND_STEP if stroke.closed else BACKGROUND_STEP / 6)
        if (left := left - len(points)) < 0:
            break
        lines.append(flat((point * yard.metres_per_unit for point in points), origin))
    return lines


def page(data: dict[str, Any] | None = None) -> str:
    """With `data` it is a report that stands alone. Without, it asks its server."""

    def asset(name: str) -> str:
        return (files(__package__) / "assets" / name).read_text(encoding="utf-8")

    def allowed(text: str) -> str:
        return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode('utf-8')).digest()).decode('ascii')}'"

    style, script = asset("page.css"), "\n".join(map(asset, _SCRIPTS))
    policy = (
        "default-src 'none'; connect-src 'self'; img-src data:; "
        f"style-src {allowed(style)}; script-src {allowed(script)}"
    )
    embedded = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    before, after = asset("page.html").split("{data}")
    return before.replace("{policy}", policy).replace("{style}", style) + embedded + after.replace("{script}", script)

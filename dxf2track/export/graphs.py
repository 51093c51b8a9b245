"""The graphs as node-link JSON and as GraphML."""

import json
import re
from typing import Any
from xml.sax.saxutils import escape

from ..files.writing import printable
from ..models.digraph import digraph_data
from ..models.graph import g0_data, graph_data
from ..models.polar import polar_data
from ..yard.storage import dumps
from . import Job

_encode = json.JSONEncoder(ensure_ascii=False, check_circular=False).encode
_TYPES = {bool: "boolean", int: "int", float: "double"}
_PLAIN = re.compile(r"[\w .,/~@:+\-\[\]]*", re.ASCII)


def write_models(job: Job) -> None:
    job.outputs.text(job.folder / "yard.json", dumps(job.yard))
    _write(job, "graph", graph_data(job.yard))
    _write(job, "digraph", digraph_data(job.yard, job.length))


def write_g0(job: Job) -> None:
    _write(job, "g0", g0_data(job.yard))


def write_polar(job: Job) -> None:
    _write(job, "polar", polar_data(job.yard))


def _write(job: Job, name: str, data: dict[str, Any]) -> None:
    job.outputs.text(job.folder / f"{name}.json", _encode(data) + "\n")
    job.outputs.text(job.folder / f"{name}.graphml", _graphml(data))


def xml_text(text: str) -> str:
    """Safe between tags and inside double quotes."""
    return text if _PLAIN.fullmatch(text) else escape(printable(text), {'"': "&quot;"})


def _graphml(data: dict[str, Any]) -> str:
    """GraphML has no lists, so those are JSON text. networkx's writer takes five times as long as this."""
    keys: dict[tuple[str, str], str] = {}
    declared = []

    def values(owner: str, record: dict[str, Any], skip: tuple[str, ...] = ()) -> str:
        parts = []
        for name, value in record.items():
            if value is None or name in skip:
                continue
            kind = type(value)
            if (key := keys.get((owner, name))) is None:
                key = keys[owner, name] = f"d{len(keys)}"
                declared.append(
                    f'<key id="{key}" for="{owner}" attr.name="{name}" attr.type="{_TYPES.get(kind, "string")}"/>'
                )
            text = value if kind is float else xml_text(value if kind is str else json.dumps(value))
            parts.append(f'<data key="{key}">{text}</data>')
        return "".join(parts)

    body = [
        f'<graph edgedefault="{"directed" if data["directed"] else "undirected"}">',
        values("graph", data["graph"]),
    ]
    body += [f'<node id="{xml_text(node["id"])}">{values("node", node, ("id",))}</node>' for node in data["nodes"]]
    for edge in data["edges"]:
        named = f' id="{xml_text(str(edge["key"]))}"' if "key" in edge else ""
        ends = f'source="{xml_text(edge["source"])}" target="{xml_text(edge["target"])}"'
        body.append(f"<edge {ends}{named}>{values('edge', edge, ('source', 'target', 'key'))}</edge>")
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    return "\n".join([head, *declared, *body, "</graph>", "</graphml>", ""])

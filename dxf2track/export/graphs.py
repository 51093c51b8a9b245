"""The graphs as node-link JSON and as GraphML."""

import re
from collections.abc import Callable, Iterable
from functools import cache
from html import escape
from typing import Any

from ..files.records import json_text
from ..files.writing import printable
from ..models.digraph import digraph_data
from ..models.graph import g0_data, graph_data
from ..models.polar import polar_data
from ..yard.storage import dumps
from . import Job

_TYPES = {bool: "boolean", int: "int", float: "double"}
_SPELLINGS: dict[type, Callable[[Any], str]] = {bool: {True: "true", False: "false"}.__getitem__, int: str, float: repr}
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
    job.outputs.text(job.folder / f"{name}.json", json_text(data) + "\n")
    job.outputs.text(job.folder / f"{name}.graphml", _graphml(data))


def xml_text(text: str) -> str:
    """Safe between tags and inside double quotes."""
    return text if _PLAIN.fullmatch(text) else escape(printable(text))


def _graphml(data: dict[str, Any]) -> str:
    """Column by column, which is several times quicker than networkx's writer. Lists become JSON text."""
    declared: list[str] = []
    escaped = cache(xml_text)  # each id is written many times

    def contents(owner: str, records: list[dict[str, Any]], skip: tuple[str, ...]) -> Iterable[str]:
        columns: list[Iterable[str]] = [[""] * len(records)]
        for name in (name for name in records[0] if name not in skip) if records else ():
            values = [record[name] for record in records]
            kind = next((type(value) for value in values if value is not None), str)
            key = f"d{len(declared)}"
            declared.append(
                f'<key id="{key}" for="{owner}" attr.name="{name}" attr.type="{_TYPES.get(kind, "string")}"/>'
            )
            spell: Callable[[Any], str] = escaped if kind is str else _SPELLINGS.get(kind, _as_json)
            columns.append(["" if value is None else f'<data key="{key}">{spell(value)}</data>' for value in values])
        return map("".join, zip(*columns))

    nodes, edges = data["nodes"], data["edges"]
    body = [
        f'<graph edgedefault="{"directed" if data["directed"] else "undirected"}">',
        *contents("graph", [data["graph"]], ()),
    ]
    body += [
        f'<node id="{escaped(node["id"])}">{inner}</node>'
        for node, inner in zip(nodes, contents("node", nodes, ("id",)))
    ]
    # igraph refuses to have an id both on an edge and among its data. networkx then takes `key` from the data.
    with_ids = bool(edges) and "key" in edges[0] and "id" not in edges[0]
    for edge, inner in zip(edges, contents("edge", edges, ("source", "target", "key" if with_ids else ""))):
        named = f' id="{edge["key"]}"' if with_ids else ""
        body.append(
            f'<edge source="{escaped(edge["source"])}" target="{escaped(edge["target"])}"{named}>{inner}</edge>'
        )
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    return "\n".join([head, *declared, *body, "</graph>", "</graphml>", ""])


def _as_json(value: object) -> str:
    return escape(json_text(value), quote=False)

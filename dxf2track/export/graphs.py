"""The graphs as node-link JSON and as GraphML."""

import re
from functools import cache
from html import escape
from operator import itemgetter
from typing import Any

from ..files.records import in_ascii, json_lines, json_text
from ..files.writing import printable
from ..models.digraph import digraph_data
from ..models.graph import g0_data, graph_data
from ..models.polar import polar_data
from ..yard.storage import dumps
from . import Job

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
    job.outputs.text(job.folder / f"{name}.json", json_text(data) + "\n")
    with job.outputs.draft(job.folder / f"{name}.graphml").open("w", encoding="utf-8", newline="") as file:
        file.writelines(f"{line}\n" for line in _graphml(data))  # as one text it would be held three times over


def xml_text(text: str) -> str:
    """Safe between tags and inside double quotes."""
    return text if _PLAIN.fullmatch(text) else escape(printable(text))


def _graphml(data: dict[str, Any]) -> list[str]:
    """Column by column, which is many times quicker than networkx's writer. Lists become JSON text."""
    declared: list[str] = []

    def elements(owner: str, records: list[dict[str, Any]], attributes: dict[str, str]) -> list[str]:
        """`attributes` are the element's own, by their keys in a record. All else is data."""
        columns = {name: list(map(itemgetter(name), records)) for name in records[0]} if records else {}
        template, values = "", []
        if owner != "graph":
            template = f"<{owner}" + "".join(f' {attribute}="%s"' for attribute in attributes.values()) + ">"
            values = [_spelled(columns.pop(name, []))[1] for name in attributes]
        for name, column in columns.items():
            key, (kind, texts) = f"d{len(declared)}", _spelled([value for value in column if value is not None])
            declared.append(f'<key id="{key}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>')
            element = f'<data key="{key}">%s</data>'
            if len(texts) < len(column):
                given = iter(texts)
                element, texts = "%s", ["" if value is None else element % next(given) for value in column]
            template += element
            values.append(texts)
        template += "" if owner == "graph" else f"</{owner}>"
        return list(map(template.__mod__, zip(*values)))

    # igraph warns of an id both on an edge and among its data. Without the first, networkx takes `key` from the data.
    first = data["edges"][0] if data["edges"] else {}
    ends = {"source": "source", "target": "target"} | ({"key": "id"} if "key" in first and "id" not in first else {})
    body = [
        f'<graph edgedefault="{"directed" if data["directed"] else "undirected"}">',
        *elements("graph", [data["graph"]], {}),
        *elements("node", data["nodes"], {"id": "id"}),
        *elements("edge", data["edges"], ends),
    ]
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    return [head, *declared, *body, "</graph>", "</graphml>"]


def _spelled(values: list[Any]) -> tuple[str, list[str]]:
    """GraphML's type for a column, and the text of each value."""
    if not values or isinstance(values[0], str):
        return "string", values if _PLAIN.fullmatch("".join(set(values))) else list(map(cache(xml_text), values))
    if kind := next((name for own, name in _TYPES.items() if isinstance(values[0], own)), None):
        return kind, json_lines([values])[1:-1].split(", ")
    return "string", escape(in_ascii(json_lines(values)), quote=False).split("\n")

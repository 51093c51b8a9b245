"""Plain XML for SUMO's netconvert: each edge of G as two opposite edges, and every connection listed."""

from collections.abc import Sequence
from urllib.parse import quote

from ..routing.conditions import Conditions
from ..routing.network import Network
from ..yard import Point
from . import Job
from .graphs import xml_text

SPEED = 11.11  # m/s: 40 km/h, as in shunting. A plan gives none, and SUMO needs one.
MIN_LENGTH = 0.1  # m: SUMO's shortest edge

_CONFIGURATION = """<configuration>
  <node-files value="yard.nod.xml"/>
  <edge-files value="yard.edg.xml"/>
  <connection-files value="yard.con.xml"/>
  <output-file value="yard.net.xml"/>
  <xml-validation value="never"/>
  <no-internal-links value="true"/>
  <no-turnarounds value="true"/>
  <offset.disable-normalization value="true"/>
  <precision value="3"/>
</configuration>
"""


def sumo_id(name: str) -> str:
    """SUMO refuses many characters in an id, and a leading minus marks the opposite direction."""
    safe = quote(name, safe="")
    return "%2D" + safe[1:] if safe.startswith("-") else safe


def write_sumo(job: Job) -> None:
    yard, network = job.yard, Network(job.yard, "graph")
    used = set(network.vertex)
    nodes = [_node(v.id, (v.x, v.y)) for v in yard.vertices if v.id in used]
    edges, connections = [], []
    first, last = {}, {}  # SUMO's edge at the start and at the end of each run
    for n, edge in enumerate(network.edges):
        name, points = sumo_id(edge.id), edge.geometry
        parts = [(name, edge.plus, edge.minus, points, edge.length)]
        if edge.plus == edge.minus:  # netconvert drops an edge that ends where it starts
            half, middle = len(points) // 2, f"{edge.plus}.half"
            nodes.append(_node(middle, points[half]))
            parts = [
                (name, edge.plus, middle, points[: half + 1], edge.length / 2),
                (f"{name}#2", middle, edge.plus, points[half:], edge.length / 2),
            ]
            connections += [_connection(name, f"{name}#2"), _connection(f"-{name}#2", f"-{name}")]
        for part, start, stop, shape, length in parts:
            edges += [
                _edge(part, start, stop, shape, length, edge.name),
                _edge(f"-{part}", stop, start, shape[::-1], length, edge.name),
            ]
        first[2 * n], last[2 * n] = name, parts[-1][0]
        first[2 * n + 1], last[2 * n + 1] = f"-{parts[-1][0]}", f"-{name}"
    rules = Conditions(network)
    rules.obey(None)
    for run, gate in enumerate(network.after):
        onward = [first[arc.run] for arc in network.out[gate] if arc.number not in rules.closed]
        if network.edges[run // 2].switch is None and run // 2 not in rules.no_reversing:
            onward.append(first[run ^ 1])
        # An edge that is not listed at all would have its connections guessed.
        connections += [_connection(last[run], to) for to in onward] or [f'<connection from="{last[run]}"/>']
    for suffix, root, lines in (
        ("nod", "nodes", nodes),
        ("edg", "edges", edges),
        ("con", "connections", connections),
    ):
        body = "".join(f"  {line}\n" for line in lines)
        job.outputs.text(
            job.folder / f"yard.{suffix}.xml",
            f'<?xml version="1.0" encoding="UTF-8"?>\n<{root}>\n{body}</{root}>\n',
        )
    job.outputs.text(job.folder / "yard.netccfg", _CONFIGURATION)


def _node(name: str, at: Point) -> str:
    return f'<node id="{xml_text(name)}" x="{at[0]}" y="{at[1]}"/>'


def _edge(key: str, start: str, stop: str, shape: Sequence[Point], length: float, name: str | None) -> str:
    points = " ".join(f"{x},{y}" for x, y in shape)
    return (
        f'<edge id="{key}" from="{xml_text(start)}" to="{xml_text(stop)}" name="{xml_text(name or key)}" numLanes="1" '
        f'speed="{SPEED}" allow="rail rail_electric" spreadType="center" '
        f'length="{max(length, MIN_LENGTH)}" shape="{points}"/>'
    )


def _connection(start: str, stop: str) -> str:
    return f'<connection from="{start}" to="{stop}" fromLane="0" toLane="0"/>'

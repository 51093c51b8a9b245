"""From lines to a network of nodes and links."""

from dataclasses import dataclass

from ...geometry import Line
from ..settings import Findings, Settings, Strokes
from .arms import Node, link, links_of, release
from .centrelines import centrelines
from .chains import chain
from .lenses import drop_lenses
from .levels import Heights
from .overlaps import Joining
from .places import check_joins, join_ends, part_ends, remove_tracks, smooth_kinks
from .snapping import snap

End = tuple[int, int]  # a link, and 0 for its start or 1 for its other end


@dataclass(frozen=True)
class Network:
    nodes: tuple[tuple[complex, tuple[End, ...]], ...]  # each one's place, and the ends that meet there
    links: tuple[Line, ...]
    through: dict[End, End]  # the end that each one's drawn line goes on in
    strokes: Strokes
    heights: Heights
    from_rails: bool

    def as_nodes(self) -> list[Node]:
        """A copy that can be cut and joined."""
        nodes = [Node(at) for at, _ in self.nodes]
        node_of = {end: node for node, (_, ends) in zip(nodes, self.nodes) for end in ends}
        arms = [link(line, node_of[n, 0], node_of[n, 1]) for n, line in enumerate(self.links)]
        for (n, end), (other, other_end) in self.through.items():
            arms[n][end].through = arms[other][other_end]
        for node, (_, ends) in zip(nodes, self.nodes):
            node.arms = [arms[n][end] for n, end in ends]
        return nodes


def build_network(
    lines: list[Line], strokes: Strokes, gauge: float | None, head: float | None, settings: Settings
) -> tuple[Network, Findings]:
    """`gauge` is the distance between the lines where they are rails, and `head` that between two of one rail."""
    report = settings.new_report()
    joining = Joining(strokes, settings, report)
    if head:
        lines = joining.merged(centrelines(chain(lines, settings).lines, head), derived=True).lines
    lines = joining.without_shadows(lines)
    if gauge:
        lines = centrelines(chain(lines, settings).lines, gauge)
    chains = joining.merged(lines, derived=bool(gauge))
    lines, joined = join_ends(chains.lines, settings, report)
    if joined:
        chains = joining.surveyed(chain(lines, settings).lines)
    lines, parted = part_ends(chains.lines, settings, report)
    if parted:
        chains = joining.surveyed(lines)
    nodes = snap(chains, parted, strokes, bool(gauge), settings, report)
    check_joins(nodes, joined, settings, report)
    drop_lenses(nodes, strokes, settings, report)
    remove_tracks(nodes, settings, report)
    smooth_kinks(nodes, settings, report)
    network = _frozen(nodes, strokes, chains.levels.heights(), bool(gauge))
    release(nodes)
    return network, tuple(report.findings)


def _frozen(nodes: list[Node], strokes: Strokes, heights: Heights, from_rails: bool) -> Network:
    firsts = links_of(nodes)
    end_of = {arm: (n, arm.end) for n, first in enumerate(firsts) for arm in (first, first.far)}
    through = {end: end_of[arm.through] for arm, end in end_of.items() if arm.through in end_of and arm.through}
    places = tuple((node.at, tuple(end_of[arm] for arm in node.arms)) for node in nodes if node.arms)
    return Network(places, tuple(arm.line for arm in firsts), through, strokes, heights, from_rails)

"""Nodes where lines meet, and the links between them."""

from dataclasses import dataclass, field

from ...geometry import Line, unit


@dataclass(eq=False)
class Node:
    at: complex
    arms: list["Arm"] = field(default_factory=list)


class Arm:
    """One end of a link, looking from its node along the link."""

    __slots__ = ("end", "far", "line", "node", "through")
    far: "Arm"

    def __init__(self, line: Line, end: int, node: Node) -> None:
        self.line, self.end, self.node = line, end, node
        self.through: Arm | None = None  # the arm that its drawn line goes on in

    @property
    def length(self) -> float:
        return self.line.length

    @property
    def source(self) -> int:
        return self.line.sources[-self.end]

    def point(self, distance: float) -> complex:
        line = self.line
        return line.at(line.length - distance if self.end else distance)

    def heading(self, over: float) -> complex:
        looped = self.far.node is self.node
        return unit(self.point(min(over, self.length / 3) if looped else over) - self.node.at)

    def outward(self) -> Line:
        return self.line.reversed() if self.end else self.line

    def first(self, distance: float) -> Line | None:
        """The first so many metres, if any."""
        if distance <= 0:
            return None
        return self.line.cut(self.length - distance, self.length).reversed() if self.end else self.line.cut(0, distance)


def link(line: Line, start: Node, stop: Node) -> tuple[Arm, Arm]:
    first, second = Arm(line, 0, start), Arm(line, 1, stop)
    first.far, second.far = second, first
    start.arms.append(first)
    stop.arms.append(second)
    return first, second


def fuse(a: Arm, b: Arm) -> None:
    """Takes two arms off their node, as one line that runs through."""
    node = a.node
    node.arms = [arm for arm in node.arms if arm is not a and arm is not b]
    if a.far is b:  # a ring needs a node of its own
        a.node = b.node = Node(node.at, [a, b])
        return
    start, stop = a.far, b.far
    start.line = stop.line = Line.joined([start.outward(), b.outward()])
    start.end, stop.end, start.far, stop.far = 0, 1, stop, start


def detach(arm: Arm) -> None:
    """Takes an arm off its node, as a free end."""
    arm.node.arms.remove(arm)
    arm.node, arm.through = Node(arm.node.at, [arm]), None


def release(nodes: list[Node]) -> None:
    """Nodes and arms point at each other, and the collector that would free them is paused for speed."""
    for arm in [arm for first in links_of(nodes) for arm in (first, first.far)]:
        arm.node.arms, arm.through = [], None
        del arm.far


def links_of(nodes: list[Node]) -> list[Arm]:
    """The first arm of every link, also of those whose nodes have been split off."""
    seen, queue, arms = set(nodes), list(nodes), []
    for node in queue:
        for arm in node.arms:
            if arm.end == 0:
                arms.append(arm)
            if arm.far.node not in seen:
                seen.add(arm.far.node)
                queue.append(arm.far.node)
    return arms

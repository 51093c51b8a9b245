"""Where a route runs on the plan, for drawing it."""

from ..geometry.line import Line
from ..routing.route import Route


def trace(route: Route) -> list[list[tuple[complex, float]]]:
    """For each run between stops: its points, each with the true metres from the run's start."""
    legs = []
    for pieces in route.legs():
        points: list[tuple[complex, float]] = []
        for edge, start, stop in pieces:
            line = Line.of(edge.geometry)
            drawn = line.length / (edge.length or 1)  # a written length is not the drawn one
            part = line.cut(min(start, stop) * drawn, max(start, stop) * drawn)
            part = part.reversed() if start > stop else part
            before = points[-1][1] if points else 0.0
            points += [(point, before + mark / (drawn or 1)) for point, mark in zip(part.points, part.marks)]
        if points:
            legs.append(points)
    return legs

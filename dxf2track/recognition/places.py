"""The profile's [[join]] and [[part]]: two ends that should meet and do not, or the other way round."""

from ..geometry import Line
from ..profile.settings import PLACE_REACH
from .settings import Settings

AT_END = 1.0  # m: a [[part]] this near to a branch's end means that end, not a cut in the line beside it


def join_ends(lines: list[Line], settings: Settings) -> list[Line]:
    """Runs the end nearest to each place on to the next end there, or else to the nearest line."""
    lines = list(lines)
    for entry in settings.profile.join:
        place = settings.place(entry.at)
        ends = _ends_near(lines, place, PLACE_REACH)
        if not ends:
            settings.unused("join", entry.at, "end")
            continue
        n, end = ends[0]
        point = lines[n].end(end)
        if len(ends) > 1:
            target = lines[ends[1][0]].end(ends[1][1])
        else:
            nearest = [(*line.project(point), k) for k, line in enumerate(lines) if k != n]
            distance, along, k = min(nearest, default=(float("inf"), 0.0, n))
            if distance > PLACE_REACH:
                settings.unused("join", entry.at, "second line")
                continue
            target = lines[k].at(along)
        line = lines[n] if end else lines[n].reversed()
        # Bent over a good length, so that the end keeps its direction and no kink is made.
        kept = line.cut(0, max(line.length - 10 * abs(target - point), line.length / 2))
        lines[n] = Line([*kept.points, target], [*kept.sources, line.sources[-1]])
    return lines


def part_ends(lines: list[Line], settings: Settings) -> tuple[list[Line], list[complex]]:
    """The chains, cut where need be, and the ends that must stay free."""
    lines, parted = list(lines), []
    for entry in settings.profile.part:
        place = settings.place(entry.at)
        if ends := _ends_near(lines, place, AT_END):
            parted.append(lines[ends[0][0]].end(ends[0][1]))
            continue
        distance, along, n = min((*line.project(place), n) for n, line in enumerate(lines))
        if distance > PLACE_REACH or not 0 < along < lines[n].length:
            settings.unused("part", entry.at, "line to cut")
            continue
        before, after = lines[n].cut(0, along), lines[n].cut(along, lines[n].length)
        lines[n : n + 1] = [Line.joined([after, before])] if lines[n].ring else [before, after]
        parted.append(before.end(1))
    return lines, parted


def _ends_near(lines: list[Line], place: complex, reach: float) -> list[tuple[int, int]]:
    ends = [(abs(line.end(end) - place), n, end) for n, line in enumerate(lines) if not line.ring for end in (0, 1)]
    return [(n, end) for distance, n, end in sorted(ends) if distance <= reach]

"""The profile's [[join]] and [[part]]: two ends that should meet and do not, or the other way round."""

from ...findings import Report
from ...geometry import Line, cross, dot
from ...profile.settings import PLACE_REACH
from ..settings import Settings, report_unused

AT_END = 1.0  # m: a [[part]] this near to a branch's end means that end, not a cut in the line beside it
EASING = 10  # a step to the side is spread over so many times its width


def join_ends(lines: list[Line], settings: Settings, report: Report) -> list[Line]:
    """Runs the end nearest to each place on to the end or the line at `to`, or else to the next one there."""
    lines = list(lines)
    for entry in settings.profile.join:
        place = settings.place(entry.at)
        ends = _ends_near(lines, place, PLACE_REACH)
        if not ends:
            report_unused(report, "join", entry.at, "end")
            continue
        n, end = ends[0]
        point = lines[n].end(end)
        aim = settings.place(entry.to) if entry.to else point
        others = [each for each in (_ends_near(lines, aim, PLACE_REACH) if entry.to else ends) if each != ends[0]]
        nearest = [(*line.project(aim), k) for k, line in enumerate(lines) if k != n]
        # A place that is right on a line means that line, though an end be near.
        off_line = min(nearest, default=(PLACE_REACH,))[0] if entry.to else PLACE_REACH
        if others and abs(lines[others[0][0]].end(others[0][1]) - aim) <= off_line + (
            AT_END if entry.to else PLACE_REACH
        ):
            target = lines[others[0][0]].end(others[0][1])
        else:
            distance, along, k = min(nearest, default=(float("inf"), 0.0, n))
            if distance > PLACE_REACH:
                report_unused(report, "join", entry.to or entry.at, "second line")
                continue
            target = lines[k].at(along)
        line = lines[n] if end else lines[n].reversed()
        # Bent over a good length, so that the end keeps its direction and no kink is made.
        step = abs(cross(line.outward(1, AT_END), target - point)) if entry.to else abs(target - point)
        ahead = dot(line.outward(1, AT_END), target - point) if entry.to else 0.0
        kept = line.cut(0, max(line.length - max(0.0, EASING * step - ahead), line.length / 2))
        lines[n] = Line([*kept.points, target], [*kept.sources, line.sources[-1]])
    return lines


def part_ends(lines: list[Line], settings: Settings, report: Report) -> tuple[list[Line], list[complex]]:
    """The chains, cut where need be, and the ends that must stay free."""
    lines, parted = list(lines), []
    for entry in settings.profile.part:
        place = settings.place(entry.at)
        if ends := _ends_near(lines, place, AT_END):
            parted.append(lines[ends[0][0]].end(ends[0][1]))
            continue
        distance, along, n = min((*line.project(place), n) for n, line in enumerate(lines))
        if distance > PLACE_REACH or not 0 < along < lines[n].length:
            report_unused(report, "part", entry.at, "line to cut")
            continue
        before, after = lines[n].cut(0, along), lines[n].cut(along, lines[n].length)
        lines[n : n + 1] = [Line.joined([after, before])] if lines[n].ring else [before, after]
        parted.append(before.end(1))
    return lines, parted


def _ends_near(lines: list[Line], place: complex, reach: float) -> list[tuple[int, int]]:
    ends = [(abs(line.end(end) - place), n, end) for n, line in enumerate(lines) if not line.ring for end in (0, 1)]
    return [(n, end) for distance, n, end in sorted(ends) if distance <= reach]

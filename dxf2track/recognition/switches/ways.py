"""Compares the layout as it is drawn with the corrected one: can trains still run where they could?"""

from collections import Counter, defaultdict
from collections.abc import Iterator

from ...geometry import dot
from ...yard import KINDS
from ..settings import Findings, Settings, entry_at
from .model import LaidSwitch, Layout, Point, Track

Run = tuple[Track, int]  # a track, and the end that a train runs towards


class _Ways:
    def __init__(self, layout: Layout) -> None:
        self._entered: dict[Point, list[Run]] = defaultdict(list)
        self._across: dict[Point, list[tuple[LaidSwitch, Point]]] = defaultdict(list)
        for track in layout.tracks:
            for end in (0, 1):
                self._entered[track.ends[end]].append((track, 1 - end))
        for switch in layout.switches:
            for a, b in KINDS[switch.kind].passages:
                self._across[switch.ports[a]].append((switch, switch.ports[b]))
                self._across[switch.ports[b]].append((switch, switch.ports[a]))

    def next_runs(self, run: Run) -> Iterator[Run]:
        """The tracks that a train comes to first, through any switches that adjoin."""
        track, end = run
        queue = list(self._across[track.ends[end]])
        for came_by, port in queue:
            yield from self._entered[port]
            queue += [step for step in self._across[port] if step[0] is not came_by and step not in queue]

    def leads(self, start: Run, goal: Run) -> bool:
        queue, seen = [start], {start}
        for run in queue:
            if run == goal:
                return True
            new = [each for each in self.next_runs(run) if each not in seen]
            seen.update(new)
            queue += new
        return False


def closed_ways(drawn: Layout, corrected: Layout, settings: Settings) -> Findings:
    """A finding for each [[switch]] beside which a train can no longer get from one track to the next."""
    before, after, same = _Ways(drawn), _Ways(corrected), _same_runs(drawn, corrected, settings)

    def onwards(run: Run) -> Iterator[Run]:
        """A short track may have gone into a switch, and then those beyond it count."""
        queue = list(before.next_runs(run))
        for each in queue:
            if each in same:
                yield each
            else:
                queue += [further for further in before.next_runs(each) if further not in queue]

    entries = [entry for entry in settings.profile.switch if entry.kind]
    closed = Counter[int]()
    for run in same:
        for goal in onwards(run):
            if not after.leads(same[run], same[goal]):
                gap = run[0].line.end(run[1]), goal[0].line.end(1 - goal[1])
                distances = [sum(abs(settings.place(entry.at) - at) for at in gap) for entry in entries]
                closed[distances.index(min(distances))] += 1
    report = settings.new_report()
    for number, both_ways in sorted(closed.items()):
        entry, ways = entries[number], (both_ways + 1) // 2
        message = (
            f"{entry_at('switch', entry.at)} closes {'a way' if ways == 1 else f'{ways} ways'} "
            "that trains could take as the plan is drawn"
        )
        report.add("closed-way", message, settings.place(entry.at))
    return tuple(report.findings)


def _same_runs(drawn: Layout, corrected: Layout, settings: Settings) -> dict[Run, Run]:
    middles = [track.line.at(track.line.length / 2) for track in drawn.tracks]
    same: dict[Run, Run] = {}
    for old, new, _, along in corrected.segments.near(middles, settings.reach).nearest().rows():
        was, now = drawn.tracks[old], corrected.tracks[new]
        turned = dot(was.line.direction(was.line.length / 2), now.line.direction(along)) < 0
        same |= {(was, end): (now, 1 - end if turned else end) for end in (0, 1)}
    return same

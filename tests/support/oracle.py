"""Answers that do not come from the router: a brute-force search, and a replay of a route.

Both know a yard only through its exported graphs, and remember all that the train covers.
"""

import heapq
from dataclasses import dataclass, field
from itertools import count

from dxf2track.models.digraph import digraph_data
from dxf2track.models.graph import g0_data, graph_data

EPSILON = 1e-6


@dataclass
class Move:
    origin: str
    destination: str
    length: float = 0
    leave: str | None = None
    enter: str | None = None
    occupied: dict = field(default_factory=dict)
    avoid: list = field(default_factory=list)
    via: list = field(default_factory=list)
    locked: dict = field(default_factory=dict)
    movement: str | None = None
    reversal_penalty: float = 0
    max_reversals: int | None = None
    margin: float = 0
    clearance: bool = False
    arrive: str | None = None


def back(run):
    return run[0], "+" if run[1] == "-" else "-"


class World:
    """A run is an edge's id and the end that it is entered by."""

    def __init__(self, yard, model, move, rules=()):
        self.move, self.model, self.need = move, model, move.length + move.margin - EPSILON
        graph = graph_data(yard)
        self.edges = {e["id"]: e for e in (graph if model == "graph" else g0_data(yard))["edges"]}
        self.fouled = {track.id: track.fouled for track in yard.tracks}
        self.runs = [(name, end) for name in self.edges for end in "+-"]
        self.centre = {
            e: s["id"]
            for s in graph["graph"]["switches"]
            if "slip" in s["kind"] or s["kind"] == "crossing"
            for e in s["edges"]
        }
        if model == "graph":
            forbidden = set(map(frozenset, graph["graph"]["forbidden_turns"]))
            self.onward = {
                a: [
                    b
                    for b in self.runs
                    if self.start(b) == self.start(back(a))
                    and b != back(a)
                    and frozenset((a[0], b[0])) not in forbidden
                ]
                for a in self.runs
            }
        else:
            self.onward = {run: [] for run in self.runs}
            for arc in digraph_data(yard)["edges"]:
                if arc["kind"] == "transit":
                    a, b = ((node[:-2], "+" if node[-1] == "2" else "-") for node in (arc["source"], arc["target"]))
                    self.onward[a].append(b)
        self.closed = {(name, end) for name in move.avoid for end in "+-"}
        self.not_reversing, self.wrong_way, self.barred = set(), set(), set()
        for rule in rules:
            if move.movement in rule.get("closed_to", ()):
                self.closed |= {(rule["track"], end) for end in "+-"}
            if "one_way" in rule:
                self.wrong_way.add((rule["track"], rule["one_way"]))
            if "one_way" in rule or "no_reversing" in rule:
                self.not_reversing.add(rule["track"])
        self.closed |= self.wrong_way
        for name, kept in move.locked.items():
            for passage in yard.switch_by_id[name].passages:
                if passage.id != kept and passage.id in self.edges:
                    self.closed |= {(passage.id, end) for end in "+-"}
                elif passage.id != kept:
                    self.barred.add(frozenset(passage.over))

    def start(self, run):
        edge = self.edges[run[0]]
        return edge["plus"] if run[1] == "+" else edge["target"]

    def length(self, run):
        return self.edges[run[0]]["length"]

    def free(self, run):
        return self.move.occupied.get(run[0], (self.length(run),) * 2)[run[1] == "-"]

    def holds(self, run):
        room = self.free(run)
        if self.move.clearance:
            near, far = self.fouled[run[0]][:: 1 if run[1] == "+" else -1]
            room = max(0, min(room, self.length(run) - far) - near)
        return room >= self.need

    def nexts(self, run):
        return [b for b in self.onward[run] if b not in self.closed and frozenset((run[0], b[0])) not in self.barred]

    def same_side(self, run):
        """The runs by which a train that has just come along `run` can go back."""
        vertex, owner = self.start(back(run)), run[0].rsplit(".", 1)[0]
        mates = [
            b
            for b in self.runs
            if self.start(b) == vertex and self.edges[b[0]]["kind"] == "switch" and b[0].rsplit(".", 1)[0] == owner
        ]
        return [b for b in (mates if self.edges[run[0]]["kind"] == "switch" else [back(run)]) if b not in self.closed]

    def places(self, run):
        half = [(self.centre[run[0]], self.length(run) / 2)] if run[0] in self.centre else []
        return [*half, (self.start(back(run)), self.length(run))]

    def drive(self, trail, run, metres):
        """The places under the train, and how far behind its head, after so many metres of a run."""
        trail = [(place, behind + metres) for place, behind in trail]
        for place, at in self.places(run):
            if at <= metres:
                if any(place == other and behind - (metres - at) < self.need for other, behind in trail):
                    return None
                trail.append((place, metres - at))
        return tuple((place, round(behind, 7)) for place, behind in trail if behind < self.need)

    def rooms(self, options, trail, missing):
        """Every way to stand: its runs, and the places under the train as measured from its far end."""
        for run in options:
            single = self.model == "digraph" or self.move.clearance
            if run[0] in self.not_reversing or (
                single and not (self.edges[run[0]]["kind"] == "track" and self.holds(run))
            ):
                continue
            now = self.drive(trail, run, min(missing, self.length(run)))
            if now is not None and self.free(run) >= missing:
                yield (run,), [(p, missing - at) for p, at in self.places(run) if at < missing]
            elif now is not None and run[0] not in self.move.occupied:
                for runs, under in self.rooms(self.nexts(run), now, missing - self.length(run)):
                    yield (run, *runs), [(p, missing - at) for p, at in self.places(run)] + under


def brute_force(world, banned=()):
    """The least distance plus penalties, or None. `banned` edges cannot be passed."""
    move, order, queue, seen = world.move, count(), [], set()

    def tick(done, run):
        while done < len(move.via) and move.via[done] == run[0]:
            done += 1
        return done

    for end in move.leave or "+-":
        run = back((move.origin, end))
        if world.free(back(run)) >= world.need and run not in world.wrong_way:
            trail = ((world.start(back(run)), 0.0),)
            queue.append((world.free(back(run)), next(order), (run, False, trail, tick(0, run), 0)))
    heapq.heapify(queue)
    while queue:
        cost, _, (last, turned, trail, done, turns) = heapq.heappop(queue)
        if (key := (last, turned, trail, done, turns if move.max_reversals is not None else turns % 2)) in seen:
            continue
        seen.add(key)
        options = world.same_side(last) if turned else world.nexts(last)
        for run in options:
            arrives = move.arrive in (None, ("forwards", "backwards")[turns % 2]) and tick(done, run) == len(move.via)
            if run[0] == move.destination and move.enter in (None, run[1]) and world.holds(run) and arrives:
                return cost
            now = world.drive(trail, run, world.length(run))
            if now is not None and run[0] not in move.occupied and run[0] not in banned:
                heapq.heappush(
                    queue, (cost + world.length(run), next(order), (run, False, now, tick(done, run), turns))
                )
        if turns == move.max_reversals:
            continue
        at_a_point = world.need <= 0 and world.model == "graph" and not move.clearance
        on = tuple(r for r in options if world.edges[r[0]]["kind"] == "track" and r[0] not in world.not_reversing)
        for runs, under in [(on, [])] if at_a_point else world.rooms(options, trail, world.need):
            now = ((world.start(back(last)), 0.0), *((p, round(world.need - d, 7)) for p, d in under))
            stood = tick(done, runs[0]) if runs and world.edges[runs[0][0]]["kind"] == "track" else done
            state = (last, not turned, now if world.need > 0 else (), stood, turns + 1)
            heapq.heappush(queue, (cost + move.length + move.reversal_penalty, next(order), state))
    return None


def replay(world, route):
    """Moves a train along a route, as a list of the stretches that it stands on, and asserts each rule."""
    move, steps = world.move, route.steps
    body = []  # from the tail: a run, and the metres from its start to the two ends of the part stood on

    def advance(run, metres):
        assert run not in world.closed
        assert metres <= world.free(run) + EPSILON
        # The head is at the start of `run`, where no other part of the train may be.
        assert all(
            world.start(other) != world.start(run) or (low <= EPSILON and other is body[0][0]) or low > 0
            for other, low, _ in body
        )
        body.append([run, 0.0, metres])
        extra = sum(high - low for _, low, high in body) - move.length
        while extra > 0 and body:
            taken = min(extra, body[0][2] - body[0][1])
            body[0][1] += taken
            extra -= taken
            if body[0][2] - body[0][1] < EPSILON:
                body.pop(0)

    last = back((steps[0].edge, steps[0].leave))
    assert steps[0].edge == move.origin and move.leave in (None, steps[0].leave)
    assert world.free(back(last)) >= world.need and last not in world.wrong_way
    body += [[last, world.length(last) - move.length, world.length(last)]] * bool(move.length)
    travelled, options, turned, reversals = world.free(back(last)), world.nexts(last), False, iter(route.reversals)
    for step in steps[1:]:
        assert abs(step.at - travelled) < 0.002
        if step.action == "reverse":
            left, names = move.length + move.margin, next(reversals).edges
            assert len(names) == 1 or (world.model == "graph" and not move.clearance)
            for name in names:
                [run] = [each for each in options if each[0] == name][:1]
                assert name not in world.not_reversing and (name == names[-1] or name not in move.occupied)
                if left > move.margin:
                    advance(run, min(left - move.margin, world.length(run)))
                left, options = left - world.free(run), world.nexts(run)
            assert left <= EPSILON and (not move.clearance or world.holds(run))
            body[:] = [
                [back(run), world.length(run) - high, world.length(run) - low] for run, low, high in reversed(body)
            ]
            turned = not turned
            travelled, options = travelled + move.length, world.same_side(last) if turned else world.nexts(last)
            continue
        run = (step.edge, step.enter)
        assert run in options
        if step.action == "finish":
            assert step.edge == move.destination and move.enter in (None, step.enter) and world.holds(run)
            advance(run, move.length)
        else:
            assert step.edge not in move.occupied
            advance(run, world.length(run))
            last, turned, travelled, options = run, False, travelled + world.length(run), world.nexts(run)
    assert abs(travelled - route.distance) < 0.002
    used = iter(route.edges)
    assert all(name in used for name in dict.fromkeys(move.via))
    assert move.max_reversals is None or len(route.reversals) <= move.max_reversals
    assert move.arrive in (None, ("forwards", "backwards")[len(route.reversals) % 2])

"""Why there is no route: the conditions are eased, one kind at a time, until there is one."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ..yard import Edge, End
from .body import Room, rooms
from .conditions import Conditions
from .network import entering, leaving
from .search import Path

PRECISION = 0.001  # m, to which the longest train is found: lengths are kept to the millimetre
MAX_NAMED = 5  # errors of the drawing in one answer


class Question(NamedTuple):
    conditions: Conditions
    origin: int
    leave: tuple[End, ...]
    destination: int
    enter: tuple[End, ...]

    def eased(self, **changes: object) -> "Question":
        return self._replace(conditions=replace(self.conditions, **changes))  # type: ignore[arg-type]


Solve = Callable[[Question], Path | None]
_EMPTY: dict[str, object] = {
    "closed": set(),
    "impassable": set(),
    "free": {},
    "no_reversing": set(),
    "one_way": set(),
    "causes": {},
}
_UNCHOSEN: dict[str, object] = {"via": [], "max_reversals": None, "parity": None}


def why_not(question: Question, solve: Solve) -> str:
    reasons = _reasons(question, solve)
    if not reasons:
        # Several things stand in the way. They are put back one by one, and the first to stop the train is named.
        for eased in (_UNCHOSEN, _UNCHOSEN | _EMPTY, _UNCHOSEN | _EMPTY | {"clearance": False}):
            if reasons := _reasons(question.eased(**eased), solve):
                reasons.append("that is not all that stands in the way")
                break
    edges = question.conditions.network.edges
    hopeless = (
        f"no way leads from {edges[question.origin].called} to "
        f"{edges[question.destination].called}{_by_ends(question)}, "
        "for any train"
    )
    return "; ".join([*(reasons or [hopeless]), *_suspects(question)])


def _reasons(question: Question, solve: Solve) -> list[str]:
    """Each kind of condition without which there would be a route."""
    conditions, reasons = question.conditions, []
    if conditions.causes and (path := solve(question.eased(**_EMPTY))):
        reasons.append(_obstacles(conditions, path))
    if conditions.need > 0 and solve(question.eased(length=0.0, margin=0.0)):
        reasons.append(_longest_train(question, solve))
    if not any(reasons) and (path := solve(question.eased(**_UNCHOSEN))):
        reasons.append(_choices(question, path, solve))
    return list(filter(None, reasons))


def _by_ends(question: Question) -> str:
    return " by those ends" if len(question.leave) + len(question.enter) < 4 else ""


def _obstacles(conditions: Conditions, path: Path) -> str:
    """What stands on the route that the empty yard would give."""
    network, found = conditions.network, dict[str, str]()
    switches = network.yard.switch_by_id
    stands = [run for move in path.moves if not isinstance(move, int) for run in move] + [
        path.finish,
        path.start ^ 1,
    ]
    for run in [path.start, *(move for move in path.moves if isinstance(move, int)), *stands]:
        edge = network.edges[run // 2]
        names = (
            [edge.id, *(p.id for p in switches[edge.switch].passages if edge.id in p.over)]
            if edge.switch
            else [edge.id]
        )
        arcs = set(network.arcs_along[run])
        cause = next((conditions.causes[name] for name in names if name in conditions.causes), None)
        if run == path.start:
            hindered = run in conditions.one_way
        elif run in stands and run not in path.moves:
            inside = run in (path.finish, path.start ^ 1)
            barred = run != path.start ^ 1 and (
                arcs & conditions.closed or (not inside and run // 2 in conditions.no_reversing)
            )
            hindered = bool(barred) or (run in conditions.free and conditions.stretch(run) < conditions.need)
        else:
            hindered = bool(arcs & conditions.blocked)
        if cause and hindered:
            free = (
                f", with {conditions.stretch(run):g} m free from its {'+-'[run % 2]} end"
                if conditions.free.get(run)
                else ""
            )
            found.setdefault(edge.called, f"{edge.called} is {cause}{free}")
    return "the shortest way is blocked: " + " and ".join(found.values()) if found else ""


def _longest_train(question: Question, solve: Solve) -> str:
    conditions = question.conditions
    low, high = (
        0.0,
        min(conditions.length + conditions.margin, conditions.network.edges[question.origin].length + 1),
    )
    path = solve(question.eased(length=0.0, margin=0.0))
    while high - low > PRECISION / 4:
        if found := solve(question.eased(length=(middle := (low + high) / 2), margin=0.0)):
            low, path = middle, found
        else:
            high = middle
    longest = math.floor((low + PRECISION / 2 - conditions.margin) * 10) / 10
    limit = _limit(question.eased(length=high + PRECISION, margin=0.0), path) if path else ""
    if longest <= 0 and conditions.causes and solve(question.eased(**_EMPTY)):
        return ""  # what is in the way has been named, and says it better
    if longest <= 0:
        return f"no train{' with that margin' if conditions.margin else ''} can make this move; {limit}"
    return (
        f"the longest train that can make this move is {longest:g} "
        f"m{' with that margin' if conditions.margin else ''}; {limit}"
    )


def _limit(question: Question, path: Path) -> str:
    """What the longest train's route lacks for the slightly longer train of `question`."""
    conditions = question.conditions
    network = conditions.network
    if conditions.stretch(path.start ^ 1) < conditions.need:
        return f"the room on the origin, {network.edges[question.origin].called}, is the limit"
    if not conditions.holds(path.finish):
        return (
            f"the {'clear ' * conditions.clearance}room on the destination, "
            f"{network.edges[question.destination].called}, is the limit"
        )
    last = path.start
    for move in path.moves:
        if isinstance(move, int):
            last = move
        elif not any(rooms(conditions, network.after[last], frozenset(), ())):
            return f"the room behind {network.edges[last // 2].called}{_on(network.edges, move)} is the limit"
    return "a longer one would run into itself on a loop"


def _on(edges: tuple[Edge, ...], room: Room) -> str:
    tracks = [edges[run // 2].id for run in room if edges[run // 2].switch is None]
    return f", on track{'s' * (len(tracks) > 1)} {', '.join(tracks)}," if tracks else ""


def _choices(question: Question, path: Path, solve: Solve) -> str:
    conditions = question.conditions
    if conditions.max_reversals is not None and solve(question.eased(max_reversals=None)):
        fewest = solve(question.eased(max_reversals=None, penalty=1e9)) or path
        needed = sum(not isinstance(move, int) for move in fewest.moves)
        return f"the move needs {needed} reversal(s), and at most {conditions.max_reversals} may be made"
    if conditions.parity is not None and solve(question.eased(parity=None)):
        only = "forwards" if conditions.parity else "backwards"
        return f"the train can only arrive {only}: nothing on the way can turn it"
    return "there is a route, but none that keeps to the via tracks and the other choices"


def _suspects(question: Question) -> list[str]:
    """Errors of the drawing beside the track that the origin or the destination is joined to."""
    network = question.conditions.network
    runs = [
        way(edge, end)
        for way, edge in ((leaving, question.origin), (entering, question.destination))
        for end in ("+", "-")
    ]
    seen = set(runs)
    for run in runs:  # nearest first
        for arc in network.out[network.after[run]] + network.out[network.after[run] ^ 1]:
            if arc.run not in seen:
                seen.add(arc.run)
                runs.append(arc.run)
    rank = {network.edges[run // 2].id: n for n, run in reversed(list(enumerate(runs)))}
    ranked = [
        (min(ranks), f.summary)
        for f in network.yard.errors
        if f.name != "kink" and (ranks := [rank[e] for e in f.edges if e in rank])
    ]
    named = [summary for _, summary in sorted(ranked)[:MAX_NAMED]]
    return [f"errors of the drawing may be why: {'; '.join(named)}"] if named else []

"""A route in words that a shunter could follow."""

from ..yard import KINDS, Yard
from .route import Reversal, Route, Step


def headline(route: Route) -> str:
    count = len(route.reversals)
    reversals = "no reversal" if not count else f"{count} reversal{'s' * (count > 1)}"
    about = "about " * route.estimated
    return (
        f"From {route.origin} to {route.destination} with {route.length:g} m of train: "
        f"{about}{route.distance:.1f} m, {reversals}"
    )


def directions(route: Route, yard: Yard) -> list[tuple[float, str]]:
    """Each instruction, with the metres travelled before it."""
    lines = []
    reversals = iter(route.reversals)
    before = route.steps[0]
    for step in route.steps:
        if step.action == "start":
            lines.append((step.at, f"leave {_called(step)} by its {step.leave} end ({step.length:.1f} m)"))
        elif step.action == "finish":
            lines.append((step.at, f"enter {_called(step)} by its {step.enter} end and stop, arriving {route.arrives}"))
        elif step.action == "reverse":
            lines.append((step.at, _reversal(step, before, next(reversals), yard)))
        elif step.switch is None:
            lines.append((step.at, f"run through track {step.edge} ({step.length:.1f} m)"))
        elif before.action != "pass" or before.switch != step.switch:  # a slip is two edges of the digraph
            lines.append((step.at, _passage(step, yard)))
        before = step
    return lines


def _called(step: Step) -> str:
    return f"switch {step.switch}" if step.switch else f"track {step.edge}"


def _passage(step: Step, yard: Yard) -> str:
    switch = yard.switch_by_id[step.switch or ""]
    name = f"{KINDS[switch.kind].word} {switch.id}"
    if switch.centre:
        return f"{name}: {'take the curve' if step.position == 'curved' else 'straight across'}"
    if yard.edge_by_id[step.edge or ""].vertex(step.enter or "+") == switch.ports[0]:
        return f"{name}: facing, {'straight on' if step.position == 'straight' else f'to the {step.position}'}"
    return f"{name}: trailing, from its {step.position} leg"


def _reversal(step: Step, before: Step, reversal: Reversal, yard: Yard) -> str:
    if not step.length:
        return f"STOP just past {_called(before)} and REVERSE" if before.edge else "STOP and REVERSE"
    edges = [yard.edge_by_id[name] for name in reversal.edges]
    room = ", ".join(edge.called for edge in edges)
    return f"draw {step.length:g} m on over {room}; STOP once the tail is past {_called(before)}, and REVERSE"

"""A finding, the repair that goes with it, and the list that stages add them to."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from .rules import GROUPS, Severity, find_rule

MAX_HANDLES = 8  # enough to find the place in a CAD program


@dataclass(frozen=True, slots=True)
class Repair:
    """An edit to one entity, in the drawing's units.

    `drop` deletes it. `move` puts its `end` at `to`. `redraw` cuts it back from `end` to `keep`, and runs it
    straight on from there to `to`.
    """

    action: Literal["drop", "move", "redraw"]
    handle: str
    end: tuple[float, float] | None = None
    keep: tuple[float, float] | None = None
    to: tuple[float, float] | None = None


@dataclass(frozen=True, slots=True)
class Finding:
    """One thing to know about a drawing. `x` and `y` are in the drawing's own units."""

    code: str
    name: str
    severity: Severity
    message: str
    x: float | None = None
    y: float | None = None
    layer: str | None = None
    handles: tuple[str, ...] = ()
    measured: float | None = None
    limit: float | None = None
    remedy: str = ""
    edges: tuple[str, ...] = ()
    repairs: tuple[Repair, ...] = ()  # every drop is made; of the others, the first that can be

    @property
    def about_reading(self) -> bool:
        """Whether it is a doubt about how the file was read, which every command tells of."""
        return GROUPS.get(self.code[1:2]) == "Reading"

    @property
    def summary(self) -> str:
        place = "" if self.x is None else f" (at {self.x:.2f}, {self.y:.2f})"
        return f"{self.code} {self.message}{place}"


@dataclass
class Report:
    """Collects findings from stages that work in metres, and places them in the drawing's units."""

    metres_per_unit: float = 1.0
    findings: list[Finding] = field(default_factory=list)
    stretch: tuple[float, float] = (1.0, 1.0)  # as a yard's

    def add(
        self,
        rule: str,
        message: str,
        at: complex | None = None,
        *,
        layer: str | None = None,
        handles: Iterable[str] = (),
        measured: float | None = None,
        limit: float | None = None,
        severity: Severity | None = None,
        remedy: str | None = None,
        edges: Iterable[str] = (),
        repairs: Iterable[Repair] = (),
    ) -> None:
        entry = find_rule(rule)
        x, y = (None, None) if at is None else (round(value, 4) + 0.0 for value in self.drawn(at))
        self.findings.append(
            Finding(
                entry.code,
                entry.name,
                severity or entry.severity,
                message,
                x,
                y,
                layer,
                tuple(dict.fromkeys(filter(None, handles)))[:MAX_HANDLES],
                None if measured is None else round(float(measured), 3),
                None if limit is None else round(float(limit), 3),
                remedy or entry.remedy,
                tuple(edges),
                tuple(repairs),
            )
        )

    def drawn(self, at: complex) -> tuple[float, float]:
        x, y = (self.metres_per_unit * factor for factor in self.stretch)
        return float(at.real / x), float(at.imag / y)

    def on_ground(self, x: float, y: float) -> complex:
        """The other way: from a place in the drawing to metres."""
        return complex(x * self.stretch[0], y * self.stretch[1]) * self.metres_per_unit

"""Heights: tracks on different levels do not meet, but many drawings have heights that mean nothing."""

from ..drawing import Stroke
from ..geometry import Line, Stretch
from ..yard.model import HEADROOM
from .chains import Joint
from .settings import Settings

MAX_BRIDGE = 25.0  # m: a line this far above one at height zero is a surveyed line beside a flat one
JUMPS = 0.02  # of the joints: where more of them jump in height, the heights are stray
FLYOVERS = 6  # crossings between layers: fewer say nothing about what the layers mean


def _on_two_layers(first: Stroke, second: Stroke) -> bool:
    return first.style.layer != second.style.layer and first.symbol is None and second.symbol is None


class Levels:
    def __init__(self, joints: list[Joint], settings: Settings) -> None:
        self._settings = settings
        self._trusted = any(stroke.heights for stroke in settings.strokes)
        self._jumping: set[Stroke] = set()
        self._stray_reported = False
        self.by_layer = False  # each level is drawn on a layer of its own
        jumps = [
            (joint, step)
            for joint in (joints if self._trusted else ())
            if (step := abs(self._height(joint.first, joint.first_end) - self._height(joint.second, joint.second_end)))
            >= HEADROOM
        ]
        if jumps:
            self._trusted = len(jumps) <= JUMPS * len(joints)
            self._jumping = {stroke for joint, _ in jumps for stroke in (joint.first, joint.second)}
            joint, step = jumps[0]
            self._report_stray(
                f"at {len(jumps)} joint(s) lines differ in height, here by {step:.1f} m",
                joint.first,
                joint.first_end,
            )

    def look_for_layers(
        self, crossings: list[tuple[Stroke, Stroke, complex]], branches: list[tuple[Stroke, Stroke]]
    ) -> None:
        """Layers for main lines and sidings meet at switches. Layers for levels cross, and hardly ever meet."""
        between = [crossing for crossing in crossings if _on_two_layers(*crossing[:2])]
        if len(between) >= max(FLYOVERS, 2 * sum(_on_two_layers(*branch) for branch in branches)):
            self.by_layer = True
            first, second, at = between[0]
            message = (
                f"at {len(between)} places, such as this, tracks on different layers cross; they were read as flyovers"
            )
            self._settings.report.add(
                "doubtful-junction",
                message,
                at,
                layer=first.style.layer,
                handles=[first.handle, second.handle],
                remedy="put tracks that cross on the level on one layer",
            )

    def apart(self, line: Line, other: Line, stretch: Stretch) -> bool:
        """Whether two lines that are near in plan pass above one another."""
        if not (self._trusted or self.by_layer):
            return False
        middle = (stretch.start + stretch.stop) / 2
        return self.apart_at(
            self._settings.stroke_at(line, middle),
            self._settings.stroke_at(other, (stretch.other_start + stretch.other_stop) / 2),
            line.at(middle),
        )

    def apart_at(self, first: Stroke, second: Stroke, at: complex) -> bool:
        if self.by_layer and _on_two_layers(first, second):
            return True
        if not self._trusted or first in self._jumping or second in self._jumping:
            return False
        step = abs(self._height(first, at) - self._height(second, at))
        if step > MAX_BRIDGE and not (first.heights and second.heights):
            self._report_stray(f"lines that meet differ in height by {step:.1f} m", first, at)
            return False
        return step >= HEADROOM

    def true_height(self, stroke: Stroke, at: complex) -> float:
        """Zero where the drawing's heights mean nothing."""
        return self._height(stroke, at) if self._trusted and not self._stray_reported else 0.0

    def _height(self, stroke: Stroke, at: complex) -> float:
        metres = self._settings.metres_per_unit
        if not stroke.heights or min(stroke.heights) == max(stroke.heights):
            return stroke.heights[0] * metres if stroke.heights else 0.0
        line = Line(stroke.points)
        _, along = line.project(at / metres)
        i = line.segment_at(along)
        share = (along - line.marks[i]) / (line.marks[i + 1] - line.marks[i] or 1)
        return (stroke.heights[i] * (1 - share) + stroke.heights[i + 1] * share) * metres

    def _report_stray(self, message: str, stroke: Stroke, at: complex) -> None:
        if not self._stray_reported:
            self._stray_reported = True
            self._settings.report.add("stray-height", message, at, layer=stroke.style.layer, handles=[stroke.handle])

"""What detection yields. Everything after it is plain and repeatable."""

from dataclasses import dataclass, field

from ..drawing import Stroke, Style
from ..findings import Report
from ..geometry import Line
from ..profile import Profile
from ..profile.settings import PLACE_REACH
from ..yard import Assumption

TOLERANCE = 0.05  # m: what snaps by default
MEND_LIMIT = 0.1  # m: on a plan drawn to scale, a wider miss may be meant
EXACT = 0.003  # m: coordinates are saved to the millimetre, and arcs are followed to within two
SAGITTA = 0.002  # m between an arc and its chords
SPACING = 4.5  # m between neighbouring tracks, typically
HUGGING = 2.8  # m: a line that keeps nearer than this to a track is an edge, a cable or a wire
MAX_TURN = 40.0  # degrees at a switch; the steepest model track has 30
MAX_SCHEMATIC_TURN = 65.0  # degrees: schematics are drawn at up to 60
MAX_SYMBOL = 150.0  # m across: a larger block holds a part of the plan, not one switch


@dataclass
class Settings:
    profile: Profile
    report: Report
    metres_per_unit: float = 1.0
    scale: float = 1.0
    tolerance: float = TOLERANCE
    reach: float = MEND_LIMIT  # the widest miss that is closed
    schematic: bool = False
    true_to_scale: bool = False  # the header's unit puts its tracks at a usual spacing
    model: bool = False  # a model railway
    gauge: float | None = None  # between two rails, where they stand for the track
    unit: str | None = None  # its name, where it is one that --units takes
    assumptions: list[Assumption] = field(default_factory=list)
    verdicts: dict[Style, tuple[str, str]] = field(default_factory=dict)  # what each style is taken for, and why
    strokes: list[Stroke] = field(default_factory=list)  # what the sources of lines count in

    @property
    def max_turn(self) -> float:
        return MAX_SCHEMATIC_TURN if self.schematic else MAX_TURN

    def assume(self, topic: str, value: str, reason: str) -> None:
        self.assumptions = [each for each in self.assumptions if each.topic != topic]
        self.assumptions.append(Assumption(topic, value, reason))

    def place(self, at: tuple[float, float]) -> complex:
        return complex(*at) * self.metres_per_unit

    def stroke_at(self, line: Line, along: float) -> Stroke:
        return self.strokes[line.sources[line.segment_at(along)]]

    def unused(self, entry: str, at: tuple[float, float], wanted: str) -> None:
        message = f"[[{entry}]] at {at[0]:.12g}, {at[1]:.12g} has no {wanted} within {PLACE_REACH:g} m"
        self.report.add("unused-override", message, self.place(at))

"""Finds how many metres a drawing unit is, from track spacing and gauge, and whether the plan is to scale."""

import math
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from ..drawing import Drawing
from ..geometry import Segments
from ..geometry.segments import Array
from ..profile import UNITS
from ..yard.model import MODEL_SCALES
from . import words
from .selection import Selection
from .settings import MEND_LIMIT, SPACING, TOLERANCE, Settings

SAMPLES = 400  # cross-sections: enough to know a share to within a few percent
PARALLEL = 1.5  # degrees
WINDOW = 0.02  # distances this near to each other, relatively, are the same
PAIRED = 0.75  # of all lines: rails have a mate everywhere, neighbouring tracks only here and there
GAUGES = (
    0.6,
    0.75,
    0.762,
    0.914,
    1.0,
    1.067,
    1.435,
    1.5,
    1.524,
    1.6,
    1.668,
)  # m; 1.5 is between rail centres
STANDARD_GAUGE = 1.435  # m
GAUGE_RANGE = (0.58, 1.8)  # m
USUAL_SPACING = (3.3, 6.5)  # m: what another unit must give, to overrule the header
POSSIBLE_SPACING = (2.2, 11.0)  # m: what the header's unit may give, to be believed
PLAN_SIZE = (15.0, 300_000.0)  # m: from one switch to a long line
SMALL_CHANGE = 4  # feet for metres is easily mistaken, so it takes this many parallel lines
MODEL_GAUGES = {6.5: 220, 9.0: 160, 12.0: 120, 16.5: 87, 32.0: 45, 45.0: 32}  # mm: scale
MODEL_SIZE = (300, 50_000)  # mm: from one turnout to a club's hall
MODEL_MISS = 0.004  # m on the baseboard: by so much track-design programs miss their own joints
MAX_MODEL_REACH = 0.4  # m on the ground: well under half the gauge
STEEP = (22.0, 65.0)  # degrees: the slopes of a schematic's diagonals
MAX_SLOPES = 4  # different slopes that a schematic's diagonals are ruled at
SCHEMATIC_REACH = 0.15  # of the spacing: how far beside its line a schematic's branch may stop


@dataclass
class _Evidence:
    """In drawing units."""

    size: float
    spacing: float | None = None
    neighbours: int = 0  # lines that have a parallel one
    distances: Array = field(default_factory=lambda: np.zeros(0))  # to every parallel line
    mate: float | None = None  # the distance at which nearly every line has a parallel one


def find_unit(drawing: Drawing, selection: Selection, settings: Settings, schematic: str | None) -> None:
    """Fills in the unit and the tolerance. `schematic` is the reason, where the plan is known to be one."""
    wanted = settings.profile.drawing
    own = [i for i, stroke in enumerate(selection.long) if stroke.style in selection.styles]
    own = own or list(range(len(selection.long)))
    segments = Segments([selection.long_points[i] for i in own])
    layers = np.unique(
        [selection.long[i].style.layer + selection.long[i].style.linetype for i in own], return_inverse=True
    )
    evidence = _measure(segments, layers[1], selection.reach)
    stated = UNITS[wanted.units] if wanted.units else drawing.unit[1] if drawing.unit else 0
    settings.true_to_scale = _inside((evidence.spacing or 0) * stated * (wanted.scale or 1), USUAL_SPACING)
    if wanted.schematic is not None:
        schematic = "set by an option or the profile" if wanted.schematic else None
    elif not schematic:
        schematic = _looks_schematic(drawing, segments, evidence.spacing, settings.true_to_scale)
    settings.scale = wanted.scale or 1.0
    if schematic:
        settings.schematic = True
        settings.assume("plan", "schematic, not to scale", schematic)
        # Until its written lengths are known, it is read as if its tracks were at the usual spacing.
        settings.metres_per_unit = SPACING / (evidence.spacing or evidence.size / 50)
    elif wanted.units:
        _use(settings, wanted.units, UNITS[wanted.units], "set by an option or the profile")
    else:
        _choose(drawing.unit, evidence, settings)
    settings.model = not schematic and MODEL_SCALES[0] <= settings.scale <= MODEL_SCALES[1]
    settings.report.metres_per_unit = settings.metres_per_unit
    _fit_tolerance(settings)


def _fit_tolerance(settings: Settings) -> None:
    given = settings.profile.drawing.tolerance
    if given is not None:
        settings.tolerance = settings.reach = max(given, 1e-6)
        settings.assume("tolerance", f"{given:g} m", "set by an option or the profile")
    elif settings.schematic:
        settings.tolerance = settings.reach = SCHEMATIC_REACH * SPACING
        settings.assume("tolerance", f"{SCHEMATIC_REACH:.0%} of the spacing", "branches may stop beside their line")
    elif settings.model:
        settings.tolerance = settings.reach = min(max(MODEL_MISS * settings.scale, MEND_LIMIT), MAX_MODEL_REACH)
        settings.assume("tolerance", f"{settings.reach:.2f} m", "joints on a model plan miss by a few millimetres")
    else:
        settings.assume("tolerance", f"{TOLERANCE:g} m", f"the default; clear misses up to {MEND_LIMIT:g} m are mended")


def _measure(segments: Segments, styles: Array, reach: float) -> _Evidence:
    every = np.concatenate((segments.start, segments.stop))
    size = abs(complex(np.ptp(every.real), np.ptp(every.imag)))
    points, on = segments.sample(SAMPLES)
    for width in (size / 200, size / 4):  # in a large plan, the narrow look is enough and far quicker
        hits = segments.abreast(points, segments.direction[on], width, PARALLEL)
        hits = hits._replace(distance=np.abs(hits.distance))
        distances = hits.distance
        hits = hits.where((hits.distance > reach / 2) & (styles[hits.line] == styles[segments.line[on[hits.point]]]))
        nearest = hits.nearest()
        if (nearest.distance < width / 3).sum() > SAMPLES / 2:
            break
    if not len(nearest.point):
        return _Evidence(size, distances=distances)
    usual = commonest(nearest.distance, nearest.distance * WINDOW)
    mated = np.zeros(len(points), bool)
    mated[hits.point[np.abs(hits.distance - usual) <= usual * WINDOW]] = True
    # Each line has one vote: a crossover between two long parallel tracks shows that they are no rails.
    lines = segments.line[on]
    votes = np.bincount(lines, mated)[np.unique(lines)] / np.bincount(lines)[np.unique(lines)]
    mate = usual if mated.mean() >= PAIRED and (votes > 0.5).mean() >= PAIRED else None
    return _Evidence(size, float(np.median(nearest.distance)), len(np.unique(lines[nearest.point])), distances, mate)


def commonest(values: Array, window: float | Array) -> float:
    """The middle of the densest cluster of values."""
    order = np.argsort(values)
    ordered, window = values[order], np.broadcast_to(window, values.shape)[order]
    first, last = (
        np.searchsorted(ordered, ordered - window),
        np.searchsorted(ordered, ordered + window, "right"),
    )
    best = np.argmax(last - first)
    return float(np.median(ordered[first[best] : last[best]]))


def _inside(value: float | None, limits: tuple[float, float]) -> bool:
    return value is not None and limits[0] <= value <= limits[1]


def _fit(evidence: _Evidence, metres: float, strict: bool) -> str | None:
    """What speaks for a unit of so many metres, if anything does."""
    if evidence.mate:
        mate = evidence.mate * metres
        known = any(abs(mate - gauge) <= gauge * WINDOW for gauge in GAUGES)
        if known or (not strict and _inside(mate, GAUGE_RANGE)):
            return f"rails are {mate:.3f} m apart"
        if any(abs(2 * mate - gauge) <= gauge * WINDOW for gauge in GAUGES):
            return f"rails are {mate:.3f} m from the centreline"
    if evidence.spacing:
        spacing = evidence.spacing * metres
        fits = _inside(spacing, USUAL_SPACING if strict else POSSIBLE_SPACING)
        return f"tracks are {spacing:.1f} m apart" if fits else None
    size = evidence.size * metres
    return f"the track is {size:.0f} m across" if _inside(size, PLAN_SIZE) else None


def _choose(header: tuple[str, float] | None, evidence: _Evidence, settings: Settings) -> None:
    scale = settings.scale
    name, metres = header or ("m", 1.0)
    source = "the header says so" if header else "the header names no unit"
    if metres == scale == 1 and evidence.mate and abs(evidence.mate * UNITS["ft"] - STANDARD_GAUGE) < 0.002:
        return _overrule(
            settings, header, "ft", f"rails are {STANDARD_GAUGE} m apart"
        )  # 4.708 passes for a spacing too
    if reason := _fit(evidence, metres * scale, strict=header is None):
        return _use(settings, name, metres, f"{source}, and {reason}")
    if gauge := _model_gauge(evidence, header):
        if settings.profile.drawing.scale is None:
            settings.scale = MODEL_GAUGES[gauge]
            message = (
                f"the plan looks like a model railway, and was read at 1:{settings.scale}; give --scale to be sure"
            )
            settings.report.add("unit", message)
        return _use(settings, *(header or ("mm", 0.001)), f"its rails have the model gauge of {gauge:g} mm")
    believable = _inside(evidence.size * metres * scale, PLAN_SIZE)
    for strict, (other, size) in product((True, False), UNITS.items()):
        slight = abs(math.log10(size / metres)) < 1 and evidence.neighbours < SMALL_CHANGE
        allowed = other == name or not believable or (strict and not slight)
        if allowed and (reason := _fit(evidence, size * scale, strict)):
            return _overrule(settings, header, other, reason)
    _use(settings, name, metres, f"{source}, and the track does not show which it is")
    another_fits = evidence.spacing and any(_fit(evidence, size * scale, strict=True) for size in UNITS.values())
    if another_fits or not (believable and header):
        size = evidence.size * metres * scale
        settings.report.add(
            "unit", f"the unit is in doubt: in {name}, as it was read, the track is {size:.4g} m across"
        )
    return None


def _overrule(settings: Settings, header: tuple[str, float] | None, unit: str, reason: str) -> None:
    _use(
        settings,
        unit,
        UNITS[unit],
        f"in {unit}, {reason}" if header else f"the header names no unit; in {unit}, {reason}",
    )
    if header:
        settings.report.add(
            "unit", f"the header says {header[0]}, but the plan was read in {_SPELLED[unit]} ({unit}): then {reason}"
        )


_SPELLED = {"m": "metres", "mm": "millimetres", "cm": "centimetres", "ft": "feet", "in": "inches"}


def _model_gauge(evidence: _Evidence, header: tuple[str, float] | None) -> float | None:
    """The gauge in millimetres, where the plan is of a room's size and shows a model's rails."""
    millimetres = header[1] * 1000 if header else 1
    if not MODEL_SIZE[0] <= evidence.size * millimetres <= MODEL_SIZE[1] or (header and header[1] > UNITS["in"]):
        return None
    counts = {g: (np.abs(evidence.distances * millimetres - g) < g * WINDOW / 4).sum() for g in MODEL_GAUGES}
    gauge = max(counts, key=lambda each: counts[each])
    # The rails of a true plan in metres are far nearer than any model's are in millimetres.
    usual = _inside(evidence.spacing, USUAL_SPACING) and evidence.spacing is not None and not evidence.mate
    return gauge if counts[gauge] >= SAMPLES / (1 if usual else 5) and (header or evidence.mate) else None


def _use(settings: Settings, name: str, metres: float, reason: str) -> None:
    settings.unit = name if name in UNITS else None
    settings.metres_per_unit = metres * settings.scale
    settings.assume("unit", name if settings.scale == 1 else f"{name} at 1:{settings.scale:g}", reason)


def _looks_schematic(drawing: Drawing, segments: Segments, spacing: float | None, plausible: bool) -> str | None:
    degrees = np.angle(segments.direction, deg=True) % 180
    main = np.argmax(np.bincount(np.round(degrees).astype(int) % 180, segments.length))
    slope = np.abs((degrees - main + 90) % 180 - 90)
    level = slope <= 0.6  # half the width of a bin, and a little
    if segments.length[level].sum() < segments.length.sum() / 2:
        return None
    diagonal = ~level & (slope < STEEP[1])
    steep = diagonal & (slope >= STEEP[0])
    # Diagonals are ruled at one or two slopes, where the chords of a curve have every slope.
    slopes = np.sort(np.bincount(np.round(slope[diagonal]).astype(int), segments.length[diagonal], 90))
    ruled = slopes[-MAX_SLOPES:].sum() >= (0.98 if plausible else 0.7) * slopes.sum()
    in_metres = drawing.unit is not None and drawing.unit[1] == 1
    count = (steep & (segments.length > (spacing or 0) / 2)).sum()  # without the chords of curves
    needed = 4 if plausible else 2 if in_metres else 1
    mostly = count >= needed and segments.length[steep].sum() > slopes.sum() / 2
    if ruled and mostly and spacing:
        return f"its diagonals are as steep as {np.median(slope[steep]):.0f} degrees"
    # A detail on a true plan can be marked so too, and so it counts only where the lines are ruled.
    if (
        ruled
        and not plausible
        and len(drawing.labels) < 2000
        and words.says(words.NOT_TO_SCALE, *(t.text for t in drawing.labels))
    ):
        return "it says that it is not to scale"
    return None

"""The profile's [[line]]: a drawn line that is track, or is not."""

import numpy as np

from ...findings import Report
from ...geometry import Array
from ...profile.settings import PLACE_REACH
from ..ink import Ink
from ..settings import EXACT, Settings, report_unused


def users_lines(ink: Ink, settings: Settings, report: Report) -> tuple[Array, Array]:
    """Masks of the strokes that the profile calls track, and of those that it says to ignore."""
    masks = {role: np.zeros(len(ink.strokes), bool) for role in ("track", "ignore")}
    for entry in settings.profile.line:
        hits = ink.segments.near([complex(*entry.at)], PLACE_REACH / settings.scale.metres)
        hits = hits.where(np.array([not ink.strokes[n].filled or ink.is_leg[n] for n in hits.line.tolist()], bool))
        if not len(hits.line):
            report_unused(report, "line", entry.at, "line")
            continue
        # Copies lie on top of each other, and none can be told from another.
        nearest = hits.line[hits.distance <= hits.distance.min() + EXACT / settings.scale.metres]
        for role, mask in masks.items():
            mask[nearest] = role == entry.role
    return masks["track"], masks["ignore"]

"""A name on a leader belongs where the arrow points."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .curves import check_points
from .model import Label
from .texts import LETTER_WIDTH, checked_label, mtext_label

TAIL_REACH = 2.0  # text heights from a leader's tail to its text; CAD programs leave about half of one
MULTILEADERS = ("MULTILEADER", "MLEADER")


class Leader(NamedTuple):
    tip: complex
    tail: complex
    text: str | None  # the handle of its text, if it is tied to one


def leader_of(entity: Any) -> Leader:
    tip, tail = (complex(vertex[0], vertex[1]) for vertex in (entity.vertices[0], entity.vertices[-1]))
    check_points([tip, tail])
    text = entity.dxf.get("annotation_handle")
    return Leader(tip, tail, None if text == "0" else text)


def multileader_labels(entity: Any) -> Iterator[Label]:
    """Its text, or the attributes of its block, at the tip of each arrow."""
    context = entity.context
    if context.mtext:
        texts, at = [context.mtext.default_content], context.mtext.insert
    else:
        texts, at = [attribute.text for attribute in entity.block_attribs], context.base_point
    tips = [line.vertices[0] for leader in context.leaders for line in leader.lines if line.vertices]
    for text in texts:
        if label := checked_label(mtext_label(text, complex(at.x, at.y), context.char_height, 1, 1)):
            yield from [replace(label, at=complex(tip.x, tip.y)) for tip in tips] or [label]


def follow_leaders(leaders: list[Leader], labels: list[Label]) -> None:
    """Moves each text that has a leader to its tip; one with several gets a label at each."""
    by_handle, moved = {label.handle: label for label in labels}, set()
    # Some programs tie no text to a leader. Then it is the one at the tail.
    loose = _Boxes(labels) if labels and any(leader.text not in by_handle for leader in leaders) else None
    for leader in leaders:
        label = by_handle.get(leader.text or "") or (loose.beside(leader.tail) if loose else None)
        if label and label in moved:
            labels.append(replace(label, at=leader.tip))
        elif label:
            label.at = leader.tip
            moved.add(label)


class _Boxes:
    def __init__(self, labels: list[Label]) -> None:
        self._labels = list(labels)
        self._middles, self._directions = (np.array(c) for c in zip(*((t.at, t.direction) for t in labels)))
        self._heights = np.array([label.height for label in labels])
        self._widths = self._heights * LETTER_WIDTH * [max(map(len, label.text.split("\n"))) for label in labels]

    def beside(self, point: complex) -> Label | None:
        offsets = (point - self._middles) * self._directions.conj()
        along = (abs(offsets.real) - self._widths / 2).clip(min=0)
        gaps = np.hypot(along, (abs(offsets.imag) - self._heights / 2).clip(min=0))
        nearest = int(gaps.argmin())
        return self._labels[nearest] if gaps[nearest] <= TAIL_REACH * self._heights[nearest] else None

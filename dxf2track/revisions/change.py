"""One difference between two revisions, and the words that all kinds share."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

How = Literal["added", "removed", "changed"]
What = Literal["switch", "track", "signal", "buffer_stop"]


@dataclass(frozen=True)
class Change:
    """`at` and `lines` are in the new yard's coordinates. `old` and `new` are the ids on each side."""

    change: How
    what: What
    name: str | None
    message: str
    at: complex
    old: tuple[str, ...] = ()
    new: tuple[str, ...] = ()
    lines: tuple[tuple[complex, ...], ...] = ()


def listed(words: Iterable[str]) -> str:
    *first, last = words
    return f"{', '.join(first)} and {last}" if first else last


def renaming(old: str | None, new: str | None) -> list[str]:
    if old == new:
        return []
    return [f"was named {old}" if old and new else f"has lost its name {old}" if old else "had no name"]

"""How slow work tells its caller where it is. The library itself never prints."""

from collections.abc import Callable

Progress = Callable[[str], None]


def silent(stage: str) -> None:
    """The progress callback of a caller who does not want to know."""

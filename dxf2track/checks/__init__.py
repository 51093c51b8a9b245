"""The rules that look at the finished yard. Those that need the drawing itself report during recognition."""

from .running import check, validate

__all__ = ["check", "validate"]

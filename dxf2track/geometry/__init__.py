"""Plane geometry that knows nothing of railways. A point or a direction is a complex number."""

from .line import Line, angle, cross, dot, unit
from .segments import Segments, Stretch, close_pairs, components

__all__ = ["Line", "Segments", "Stretch", "angle", "close_pairs", "components", "cross", "dot", "unit"]

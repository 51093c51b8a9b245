"""Reads each junction from its lines, and lets a symbol decide what the lines cannot show."""

from .model import LaidSwitch, Layout, Point, Track
from .stage import read_switches

__all__ = ["LaidSwitch", "Layout", "Point", "Track", "read_switches"]

"""What could a train run on? Lines long enough for a vehicle, smooth, clear of their neighbours, leading somewhere."""

from .model import LeftOut, TrackLines
from .stage import find_track

__all__ = ["LeftOut", "TrackLines", "find_track"]

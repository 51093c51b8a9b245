"""What did the drafter mean by these strokes? The medium is undone before anything is judged. It needs no unit."""

from .model import Ink, Piece, handles_of, is_editable, is_leg
from .stage import read_ink

__all__ = ["Ink", "Piece", "handles_of", "is_editable", "is_leg", "read_ink"]

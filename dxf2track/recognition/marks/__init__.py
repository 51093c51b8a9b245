"""What is a symbol? A mark is never track, but it is evidence: of a joint, a buffer stop, a slip, a signal."""

from .model import MAX_MARK, Marks, Shape, Writing

__all__ = ["MAX_MARK", "Marks", "Shape", "Writing"]

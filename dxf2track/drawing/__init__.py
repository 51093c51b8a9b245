"""A CAD file becomes plain strokes, symbols and labels, each with its handle."""

from .model import Drawing, Label, Stroke, Style, Symbol

__all__ = ["Drawing", "Label", "Stroke", "Style", "Symbol"]

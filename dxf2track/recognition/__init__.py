"""Strokes, symbols and labels become a yard, a module a stage. `pipeline` gives their order."""

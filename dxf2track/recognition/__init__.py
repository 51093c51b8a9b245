"""Strokes, symbols and labels become a yard, a package a stage. `reading` gives their order."""

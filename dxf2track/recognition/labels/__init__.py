"""Gives the symbols and texts of a plan to its switches, signals and tracks."""

from .model import Labels, Length, Post, Role
from .stage import read_labels

__all__ = ["Labels", "Length", "Post", "Role", "read_labels"]

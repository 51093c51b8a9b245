"""What a user can set: the profile, and the overrides that go on top of it."""

from .reading import read_lengths, read_profile
from .settings import UNITS, Limits, Profile

__all__ = ["UNITS", "Limits", "Profile", "read_lengths", "read_profile"]

"""What a user can set: the profile, and the overrides that go on top of it."""

from .reading import own_profile, profile_of, read_lengths
from .settings import UNITS, Limits, Profile

__all__ = ["UNITS", "Limits", "Profile", "own_profile", "profile_of", "read_lengths"]

"""Which styles might the track be drawn in, and at what scale? The answers are the settings of one reading."""

from .overview import Overview, no_track, overview_of
from .stage import Guess, settle
from .styles import Choice, first_choice, other_choices

__all__ = ["Choice", "Guess", "Overview", "first_choice", "no_track", "other_choices", "overview_of", "settle"]

"""Is this a railway, and is anything left over?"""

from .leftovers import account_for
from .measure import Score, score_of

__all__ = ["Score", "account_for", "score_of"]

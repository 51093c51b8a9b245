"""Two revisions of a yard: what is the same in both, what has changed, and ids that last from one to the next."""

from .change import Change
from .comparing import compare
from .ids import with_ids_from

__all__ = ["Change", "compare", "with_ids_from"]

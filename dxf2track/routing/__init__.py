"""Shortest routes. Both models are one search over the same kind of network; they differ in their edges,
and in where a train has room to reverse."""

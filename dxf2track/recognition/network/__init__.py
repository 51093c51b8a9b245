"""Joins the lines of the track into chains, and finds where the chains meet."""

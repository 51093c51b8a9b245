"""The page that shows a yard, and the server that routes for it."""

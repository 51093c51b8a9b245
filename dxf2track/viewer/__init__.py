"""The page that shows a yard and corrects it, and its server."""

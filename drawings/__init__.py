"""The project's own plans. They are generated: `python -m drawings` draws them all again."""

"""Nine feature selectors, and their vote."""

__all__: list[str] = []

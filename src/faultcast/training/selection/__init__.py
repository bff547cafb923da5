"""Nine feature selectors, and their vote."""

"""A team's settings for a repository: faultcast.toml, or `[tool.faultcast]` in pyproject.toml."""

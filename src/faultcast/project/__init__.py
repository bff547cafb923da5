"""A DVC project for a user's own tables, made from this project's own pipeline."""

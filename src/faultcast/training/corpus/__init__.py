"""A corpus of git repositories as the source of a training run's rows."""

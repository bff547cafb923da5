"""Measures of a model on labelled rows or on a repository's past, beside the baselines."""

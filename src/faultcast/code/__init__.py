"""Metrics from source code, and metrics and labels from git history."""

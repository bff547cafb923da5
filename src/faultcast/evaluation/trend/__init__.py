"""Fixes and risk over time, from one pass over a repository's history."""

"""Failure histories from users' tables and trackers' exports."""

"""Fixes and risk over time, as a screen of text and as a page."""

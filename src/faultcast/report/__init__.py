"""Figures, tables and offline HTML pages, made from results.

This package is internal, and imports no training library.
"""

"""Figures, tables and offline HTML pages, made from results. No training library is imported."""

__all__: list[str] = []

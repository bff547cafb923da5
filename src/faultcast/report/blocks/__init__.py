"""A block diagram and its analysis in words, tables and figures."""

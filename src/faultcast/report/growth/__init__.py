"""A growth analysis in words, tables and figures."""

"""An architecture analysis in words, tables and figures."""

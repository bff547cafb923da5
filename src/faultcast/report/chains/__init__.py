"""A chain and its solution in tables and figures."""

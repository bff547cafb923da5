"""Control flow from a log that shows symbols, and not the modules that wrote them."""

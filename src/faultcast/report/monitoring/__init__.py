"""The result of `monitor`, for the terminal and as a page."""

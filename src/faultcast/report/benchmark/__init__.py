"""A benchmark's result for the terminal, a page, Markdown, LaTeX and print."""

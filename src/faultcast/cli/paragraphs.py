"""Print sentences to stdout within 80 columns."""

from textwrap import wrap

from faultcast.cli.console import WIDTH, say
from faultcast.messages import printable


def say_wrapped(*paragraphs: str) -> None:
    """Break lines only at spaces, so that a name stays whole."""
    for paragraph in map(printable, paragraphs):
        for line in wrap(paragraph, WIDTH, break_long_words=False, break_on_hyphens=False):
            say(line)

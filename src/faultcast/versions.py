"""The version that every stored format and every JSON result carries. See docs/formats.md."""

from typing import Any

FORMAT_VERSION = 1
"""One number for all. It rises when any changes in a way that an older reader would misread."""


def versioned(content: dict[str, Any]) -> dict[str, Any]:
    return {"format_version": FORMAT_VERSION, **content}


def is_newer(version: object) -> bool:
    """Such a file is refused whole, and never read in part."""
    return isinstance(version, int) and version > FORMAT_VERSION

"""The limit on a pattern of paths that a repository's own files hold."""

_MAX_STARS = 10


def has_too_many_stars(pattern: str) -> bool:
    """The time that pathspec takes to match a path grows exponentially with them."""
    in_one_name = max(name.count("*") for name in pattern.split("/"))
    return max(pattern.count("*"), 2 * in_one_name) > _MAX_STARS
